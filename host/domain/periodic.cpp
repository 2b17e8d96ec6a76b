#include "host/domain/periodic.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/domain/periodic_motions.hpp"
#include "host/mesh/measures.hpp"

namespace fluxmarch {
namespace {

// No row of faces is likely to lie across this direction.
constexpr Point slanted{{0.8191725133961645, 0.5497004779019703, 0.1637043606703789}};

bool turns(const Motion& motion) {
    return length(motion.turn[0] - identity<double>()[0]) + length(motion.turn[1] - identity<double>()[1]) > 1e-9;
}

class Joiner {
public:
    Joiner(const Case& description, ConnectedMesh& connected, List<PatchNumber>& patches)
        : case_(description),
          connected_(connected),
          mesh_(connected.mesh),
          patches_(patches),
          partners_(List<Id>::filled(patches.count(), no_id)) {
        const Box bounds = bounds_of(mesh_.vertices, mesh_.dimension);
        tolerance_ = 1e-8 * length(bounds.upper - bounds.lower);
        for (Id boundary = 0; boundary < patches.count(); ++boundary) {
            if (description.boundaries[patches[boundary]].is_periodic()) {
                sorted_.emplace_back(dot(slanted, mesh_.centre_of(mesh_.boundary_faces[boundary])), boundary);
            }
        }
        std::sort(sorted_.begin(), sorted_.end());
    }

    bool run() {
        if (sorted_.empty()) {
            return false;
        }
        const std::vector<Motion> motions = periodic_motions(case_, connected_, patches_);
        for (const Motion& motion : motions) {
            for (const auto& entry : sorted_) {
                find_match(entry.second, motion);
            }
        }
        refuse_unmatched();
        for (const Match& match : matches_) {
            fit_vertices(match);
        }
        for (Id vertex = 0; vertex < mesh_.vertices.count(); ++vertex) {
            mesh_.vertex_classes[vertex] = class_of(vertex);
        }
        measure_cells(mesh_);
        for (const Match& match : matches_) {
            join(match);
        }
        drop_joined_faces();
        return std::any_of(matches_.begin(), matches_.end(), [](const Match& match) { return turns(*match.motion); });
    }

private:
    struct Match {
        Id from;
        Id to;
        const Motion* motion;
    };

    Span corners_of(Id boundary) const { return mesh_.face_shapes[mesh_.boundary_faces[boundary]]; }

    Id corner_at(const Point& point, Id boundary) const {
        const Span corners = corners_of(boundary);
        const Id* const found = std::find_if(corners.begin(), corners.end(), [&](Id corner) {
            return length(mesh_.vertices[corner] - point) <= tolerance_;
        });
        return found != corners.end() ? *found : no_id;
    }

    bool fits(Id from, Id to, const Motion& motion) const {
        const Span corners = corners_of(from);
        return dot(times(motion.turn, mesh_.area_of(mesh_.boundary_faces[from])),
                   mesh_.area_of(mesh_.boundary_faces[to])) < 0 &&
               corners.count == corners_of(to).count && std::all_of(corners.begin(), corners.end(), [&](Id corner) {
                   return corner_at(motion(mesh_.vertices[corner]), to) != no_id;
               });
    }

    void find_match(Id boundary, const Motion& motion) {
        if (partners_[boundary] != no_id) {
            return;
        }
        const double key = dot(slanted, motion(mesh_.centre_of(mesh_.boundary_faces[boundary])));
        for (auto entry = std::lower_bound(sorted_.begin(), sorted_.end(), std::pair(key - 2 * tolerance_, no_id));
             entry != sorted_.end() && entry->first <= key + 2 * tolerance_; ++entry) {
            if (entry->second != boundary && partners_[entry->second] == no_id &&
                fits(boundary, entry->second, motion)) {
                partners_[boundary] = entry->second;
                partners_[entry->second] = boundary;
                matches_.push_back({boundary, entry->second, &motion});
                return;
            }
        }
    }

    void refuse_unmatched() const {
        for (const auto& [key, boundary] : sorted_) {
            if (partners_[boundary] == no_id) {
                throw InputError(
                    case_.boundaries[patches_[boundary]].origin,
                    fmt::format("{} is periodic, but no periodic face matches it to {:.2g}. Make the other side "
                                "periodic too, or name it with partner, and mesh both alike (Periodic in Gmsh)",
                                connected_.describe_boundary_face(boundary), tolerance_));
            }
        }
    }

    Id class_of(Id vertex) const {
        while (mesh_.vertex_classes[vertex] != vertex) {
            vertex = mesh_.vertex_classes[vertex];
        }
        return vertex;
    }

    // One side is moved onto the other exactly, or the cells there would leak.
    void fit_vertices(const Match& match) {
        for (const Id corner : corners_of(match.from)) {
            const Point image = (*match.motion)(mesh_.vertices[corner]);
            const Id other = corner_at(image, match.to);
            if (other == no_id) {
                continue;
            }
            mesh_.vertices[other] = image;
            // A gradient's sums cannot be shared through a turn, so there each side keeps its own.
            if (!turns(*match.motion)) {
                const auto [low, high] = std::minmax({class_of(corner), class_of(other)}, [&](Id a, Id b) {
                    return connected_.vertex_ranks[a] < connected_.vertex_ranks[b];
                });
                mesh_.vertex_classes[high] = low;
            }
        }
    }

    void join(const Match& match) {
        Face& face = mesh_.faces[mesh_.boundary_faces[match.from]];
        face.right = mesh_.faces[mesh_.boundary_faces[match.to]].left;
        face.join = mesh_.joins.count();
        const Matrix<double>& turn = match.motion->turn;
        const Point moved = mesh_.centres[face.right] - match.motion->shift;
        mesh_.joins.push_back({moved[0] * turn[0] + moved[1] * turn[1] + moved[2] * turn[2], turn});
    }

    void drop_joined_faces() {
        const Shapes shapes = std::exchange(mesh_.face_shapes, {});
        const List<Face> faces = std::exchange(mesh_.faces, {});
        const List<double> sections = std::exchange(mesh_.sections, {});
        const List<Id> boundary_faces = std::exchange(mesh_.boundary_faces, {});
        const List<PatchNumber> patches = std::exchange(patches_, {});
        Id boundary = 0;
        for (Id face = 0; face < faces.count(); ++face) {
            if (boundary < boundary_faces.count() && boundary_faces[boundary] == face) {
                if (partners_[boundary++] == no_id) {
                    mesh_.boundary_faces.push_back(mesh_.faces.count());
                    patches_.push_back(patches[boundary - 1]);
                } else if (faces[face].right == no_id) {
                    continue;
                }
            }
            mesh_.faces.push_back(faces[face]);
            mesh_.face_shapes.add(shapes.kinds[face], shapes[face]);
            if (!sections.empty()) {
                mesh_.sections.push_back(sections[face]);
            }
        }
    }

    const Case& case_;
    const ConnectedMesh& connected_;
    FaceMesh& mesh_;
    List<PatchNumber>& patches_;
    double tolerance_ = 0;
    // The periodic boundary faces, in the order of their centres along one direction.
    std::vector<std::pair<double, Id>> sorted_;
    List<Id> partners_;
    std::vector<Match> matches_;
};

}  // namespace

bool join_periodic_faces(const Case& description, ConnectedMesh& connected, List<PatchNumber>& patches) {
    return Joiner(description, connected, patches).run();
}

}  // namespace fluxmarch
