#include "host/mesh/connect.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "host/mesh/measures.hpp"
#include "host/mesh/ordering.hpp"
#include "host/support/errors.hpp"

namespace fluxmarch {
namespace {

// Equal for equal corners. It is short, since a radix sort takes a pass for each byte.
std::uint64_t key_of(const Span& corners) {
    std::uint32_t hash = 0;
    for (const Id corner : corners) {
        hash += static_cast<std::uint32_t>(corner) * 2654435761U;
    }
    return static_cast<std::uint64_t>(*std::min_element(corners.begin(), corners.end())) << 12U | hash >> 20U;
}

// One face as one cell lists it.
struct HalfFace {
    Array<Id, 4> corners;
    int count;

    Span span() const { return {corners.items, count}; }

    bool is_same_face(const Span& other) const {
        return std::is_permutation(other.begin(), other.end(), corners.items, corners.items + count);
    }

    // Two cells that lie on opposite sides of their face list its corners in opposite directions.
    bool runs_against(const HalfFace& other) const {
        const auto start = static_cast<int>(std::find(other.corners.items, other.corners.items + count, corners[0]) -
                                            other.corners.items);
        return count == 2 ? start == 1 : other.corners[(start + count - 1) % count] == corners[1];
    }
};

class Connector {
public:
    Connector(Elements& elements, const Sorter& sort) : mesh_(result_.mesh) {
        UserOrder order = order_along_curve(elements, sort);
        mesh_.places = std::move(order.places);
        result_.vertex_ranks = std::move(order.vertex_ranks);
        result_.source = elements.source;
        result_.numbers = std::move(elements.numbers);
        result_.links = std::move(elements.links);
        result_.regions = std::move(elements.regions);
        mesh_.dimension = elements.dimension;
        mesh_.vertices = std::move(elements.vertices);
        mesh_.cells = std::move(elements.cells);
        mesh_.vertex_classes = List<Id>::filled(mesh_.vertices.count());
        std::iota(mesh_.vertex_classes.begin(), mesh_.vertex_classes.end(), 0);
    }

    ConnectedMesh run(const std::vector<Group>& groups, const Sorter& sort) {
        measure_cells(mesh_);
        for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
            orient(cell);
        }
        list_halves();
        sort(keys_, order_);
        pair_halves();
        make_faces();
        for (const Group& group : groups) {
            result_.groups.push_back({group.name, group.number, boundary_faces_among(group.faces)});
        }
        return std::move(result_);
    }

private:
    [[noreturn]] void refuse(const std::string& message) const { throw InputError({result_.source, 0, ""}, message); }

    void orient(Id cell) {
        const Span corners = mesh_.cells[cell];
        const std::array<Id, 8> sorted = sorted_corners(corners);
        double size = 0;
        for (const Id corner : corners) {
            size = std::max(size, length(mesh_.vertices[corner] - mesh_.vertices[corners[0]]));
        }
        const double least = 1e-14 * size * (mesh_.dimension > 1 ? size : 1) * (mesh_.dimension > 2 ? size : 1);
        if (!(std::abs(mesh_.volumes[cell]) > std::max(least, 1e-300))) {
            refuse(result_.describe_cell(cell) + " has no size. Remove it, or move its nodes apart");
        }
        if (std::adjacent_find(sorted.data(), sorted.data() + corners.count) != sorted.data() + corners.count) {
            refuse(result_.describe_cell(cell) + " uses a node twice. List it as the simpler shape that it is");
        }
        if (mesh_.volumes[cell] < 0) {
            Array<Id, 8> turned{};
            const std::vector<int>& order = facts_of(mesh_.cells.kinds[cell]).mirrored;
            std::transform(order.begin(), order.end(), turned.items, [&](int corner) { return corners[corner]; });
            std::copy_n(turned.items, corners.count, &mesh_.cells.corners[mesh_.cells.first[cell]]);
            mesh_.volumes[cell] *= -1;
        }
    }

    HalfFace half_face(Id number) const {
        const Id cell = cell_of_half_face_[number];
        const std::vector<int>& face = facts_of(mesh_.cells.kinds[cell]).faces.data()[side_of_half_face_[number]];
        HalfFace result{{}, static_cast<int>(face.size())};
        std::transform(face.begin(), face.end(), result.corners.items,
                       [&](int corner) { return mesh_.cells[cell][corner]; });
        return result;
    }

    void list_halves() {
        for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
            for (std::size_t side = 0; side < facts_of(mesh_.cells.kinds[cell]).faces.size(); ++side) {
                cell_of_half_face_.push_back(cell);
                side_of_half_face_.push_back(static_cast<std::uint8_t>(side));
            }
        }
        keys_.resize(cell_of_half_face_.size());
        order_.resize(cell_of_half_face_.size());
        for (Id number = 0; number < order_.count(); ++number) {
            keys_[number] = key_of(half_face(number).span());
            order_[number] = number;
        }
    }

    void pair_halves() {
        twins_ = List<Id>::filled(order_.count(), no_id);
        for (Id entry = 1; entry < order_.count(); ++entry) {
            for (Id earlier = entry - 1; earlier >= 0 && keys_[earlier] == keys_[entry]; --earlier) {
                if (half_face(order_[earlier]).is_same_face(half_face(order_[entry]).span())) {
                    pair(order_[earlier], order_[entry]);
                }
            }
        }
    }

    void pair(Id one, Id other) {
        const auto cell = [&](Id number) { return result_.describe_cell(cell_of_half_face_[number]); };
        if (twins_[one] != no_id) {
            refuse(fmt::format("three cells share one face: {}, {} and {}. Remove the one that overlaps",
                               cell(twins_[one]), cell(one), cell(other)));
        }
        twins_[one] = other;
        twins_[other] = one;
    }

    void make_faces() {
        const auto faces =
            (twins_.size() + static_cast<std::size_t>(std::count(twins_.begin(), twins_.end(), no_id))) / 2;
        mesh_.faces.reserve(faces);
        mesh_.face_shapes.first.reserve(faces + 1);
        mesh_.face_shapes.corners.reserve(faces * static_cast<std::size_t>(mesh_.dimension));
        for (Id number = 0; number < twins_.count(); ++number) {
            const Id twin = twins_[number];
            if (twin != no_id && twin < number) {
                continue;
            }
            const HalfFace own = half_face(number);
            if (twin == no_id) {
                boundary_half_faces_.push_back(number);
                mesh_.boundary_faces.push_back(mesh_.faces.count());
            } else if (mesh_.dimension == 1 ? side_of_half_face_[number] == side_of_half_face_[twin]
                                            : !own.runs_against(half_face(twin))) {
                refuse(fmt::format(
                    "the mesh folds over: {} and {} lie on the same side of their face. Move their nodes, or mesh "
                    "again",
                    result_.describe_cell(cell_of_half_face_[number]),
                    result_.describe_cell(cell_of_half_face_[twin])));
            }
            mesh_.faces.push_back({cell_of_half_face_[number], twin == no_id ? no_id : cell_of_half_face_[twin]});
            mesh_.face_shapes.add(face_shape(static_cast<std::size_t>(own.count)), own.span());
            if (mesh_.dimension == 1) {
                mesh_.sections.push_back(side_of_half_face_[number] == 0 ? -1 : 1);
            }
        }
    }

    List<Id> boundary_faces_among(const Shapes& faces) const {
        List<Id> boundary_faces;
        for (Id face = 0; face < faces.count(); ++face) {
            const auto [begin, end] = std::equal_range(keys_.begin(), keys_.end(), key_of(faces[face]));
            for (auto key = begin; key != end; ++key) {
                const Id number = order_[key - keys_.begin()];
                if (twins_[number] == no_id && half_face(number).is_same_face(faces[face])) {
                    boundary_faces.push_back(static_cast<Id>(
                        std::lower_bound(boundary_half_faces_.begin(), boundary_half_faces_.end(), number) -
                        boundary_half_faces_.begin()));
                }
            }
        }
        std::sort(boundary_faces.begin(), boundary_faces.end());
        boundary_faces.erase(std::unique(boundary_faces.begin(), boundary_faces.end()), boundary_faces.end());
        return boundary_faces;
    }

    ConnectedMesh result_;
    FaceMesh& mesh_;
    List<Id> cell_of_half_face_;
    List<std::uint8_t> side_of_half_face_;
    List<std::uint64_t> keys_;
    List<Id> order_;
    List<Id> twins_;
    List<Id> boundary_half_faces_;
};

}  // namespace

std::string ConnectedMesh::describe_cell(Id cell) const {
    Point middle{};
    for (const Id corner : mesh.cells[cell]) {
        middle = middle + (1.0 / mesh.cells[cell].count) * mesh.vertices[corner];
    }
    return fmt::format("{} {} at {}", facts_of(mesh.cells.kinds[cell]).name, numbers[cell],
                       point_text(middle, mesh.dimension));
}

std::string ConnectedMesh::describe_boundary_face(Id boundary) const {
    return "the face at " + point_text(mesh.centre_of(mesh.boundary_faces[boundary]), mesh.dimension);
}

ConnectedMesh connect(Elements elements, const Sorter& sort) {
    return Connector(elements, sort).run(elements.groups, sort);
}

}  // namespace fluxmarch
