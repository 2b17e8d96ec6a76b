#include "host/mesh/dual.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

namespace fluxmarch {
namespace {

// The dual's first vertices are the hubs of the primal cells, then the middles of its faces, then its nodes.
class DualMaker {
public:
    DualMaker(const ConnectedMesh& primal, bool is_voronoi, const Origin& origin)
        : connected_(primal), primal_(primal.mesh), is_voronoi_(is_voronoi && primal_.dimension == 2), origin_(origin) {
        dual_.dimension = primal_.dimension;
        dual_.is_dual = true;
        number_cells();
        for (Id cell = 0; cell < primal_.cells.count(); ++cell) {
            dual_.vertices.push_back(is_voronoi_ ? circumcentre(cell) : primal_.centres[cell]);
        }
        for (Id face = 0; face < primal_.faces.count(); ++face) {
            dual_.vertices.push_back(primal_.centre_of(face));
        }
        dual_.vertices.insert(dual_.vertices.end(), primal_.vertices.begin(), primal_.vertices.end());
        dual_.vertex_classes = List<Id>::filled(dual_.vertices.count());
        std::iota(dual_.vertex_classes.begin(), dual_.vertex_classes.end(), 0);
    }

    FaceMesh run(List<PatchNumber>& patches) {
        if (primal_.dimension == 1) {
            cut_lines();
        } else {
            for (Id face = 0; face < primal_.faces.count(); ++face) {
                cross_edge(face);
            }
        }
        const List<PatchNumber> primal_patches = std::exchange(patches, {});
        for (Id boundary = 0; boundary < primal_.boundary_faces.count(); ++boundary) {
            add_boundary_faces(primal_.boundary_faces[boundary]);
            patches.resize(dual_.boundary_faces.size(), primal_patches[boundary]);
        }
        std::stable_sort(edges_.begin(), edges_.end(), [](const Edge& a, const Edge& b) { return a.cell < b.cell; });
        for (auto begin = edges_.begin(); begin != edges_.end();) {
            const auto end =
                std::find_if(begin, edges_.end(), [&](const Edge& edge) { return edge.cell != begin->cell; });
            primal_.dimension == 1 ? add_line(begin, end) : add_polygon(begin, end);
            begin = end;
        }
        return std::move(dual_);
    }

private:
    // A vertex of the dual, as seen from beside one node.
    struct Seen {
        Id vertex;
        Point place;
    };

    // A piece of a cell's outline.
    struct Edge {
        Id cell;
        Id from;
        Id to;
    };

    using Edges = List<Edge>::iterator;

    void number_cells() {
        const List<Id>& ranks = connected_.vertex_ranks;
        dual_.places = List<Id>::filled(*std::max_element(ranks.begin(), ranks.end()) + 1, no_id);
        for (Id node = 0; node < ranks.count(); ++node) {
            if (primal_.vertex_classes[node] == node) {
                dual_.places[ranks[node]] = dual_.centres.count();
                dual_.centres.push_back(primal_.vertices[node]);
            }
        }
        for (const Id first : primal_.vertex_classes) {
            cell_of_node_.push_back(dual_.places[ranks[first]]);
        }
        dual_.places.erase(std::remove(dual_.places.begin(), dual_.places.end(), no_id), dual_.places.end());
    }

    Seen own(Id vertex) const { return {vertex, dual_.vertices[vertex]}; }
    Seen middle(Id face) const { return own(primal_.cells.count() + face); }
    Seen at_node(Id node) const { return own(primal_.cells.count() + primal_.faces.count() + node); }
    // What moves the things beside a node to where its cell is.
    Point shift_of(Id node) const { return dual_.centres[cell_of_node_[node]] - primal_.vertices[node]; }

    Id vertex_for(const Seen& seen, Id node) {
        const Point place = seen.place + shift_of(node);
        if (length(place - dual_.vertices[seen.vertex]) == 0) {
            return seen.vertex;
        }
        dual_.vertices.push_back(place);
        dual_.vertex_classes.push_back(seen.vertex);
        return dual_.vertices.count() - 1;
    }

    Point circumcentre(Id cell) const {
        const Span corners = primal_.cells[cell];
        const Point& start = primal_.vertices[corners[0]];
        const Point a = primal_.vertices[corners[1]] - start;
        const Point b = primal_.vertices[corners[2]] - start;
        const Point offset = (0.5 / cross(a, b)[2]) *
                             Point{{dot(a, a) * b[1] - dot(b, b) * a[1], dot(b, b) * a[0] - dot(a, a) * b[0], 0}};
        const double radius = length(primal_.vertices[corners[corners.count - 1]] - start - offset);
        if (!(std::abs(radius - length(offset)) <= 1e-8 * radius) || !std::isfinite(radius)) {
            refuse(cell, "has its corners on no circle");
        }
        return start + offset;
    }

    [[noreturn]] void refuse(Id cell, const std::string& fault) const {
        throw InputError(
            origin_, fmt::format("the Voronoi dual would not be valid: {} {}. Use control_volumes = \"median-dual\"",
                                 connected_.describe_cell(cell), fault));
    }

    // A face out of the cell of node `left`, and into that of `right` unless it is a boundary face.
    void add_face(Id left, Id right, const Seen& from, const Seen& to, double coupling) {
        Face face{cell_of_node_[left], right != no_id ? cell_of_node_[right] : no_id};
        const Edge edge{face.left, vertex_for(from, left), vertex_for(to, left)};
        edges_.push_back(edge);
        if (right == no_id) {
            dual_.boundary_faces.push_back(dual_.faces.count());
        } else {
            edges_.push_back({face.right, vertex_for(to, right), vertex_for(from, right)});
            if (length(shift_of(left) - shift_of(right)) > 0) {
                face.join = dual_.joins.count();
                dual_.joins.push_back({primal_.vertices[right] + shift_of(left)});
            }
        }
        const Array<Id, 2> corners{{edge.from, edge.to}};
        dual_.faces.push_back(face);
        dual_.face_shapes.add(dual_.dimension == 1 ? Shape::point : Shape::line, {corners.items, dual_.dimension});
        dual_.couplings.push_back(coupling);
    }

    void cut_lines() {
        for (Id cell = 0; cell < primal_.cells.count(); ++cell) {
            add_face(primal_.cells[cell][0], primal_.cells[cell][1], own(cell), own(cell), NAN);
            dual_.sections.push_back(1);
        }
    }

    void add_boundary_faces(Id face) {
        const Span ends = primal_.face_shapes[face];
        if (dual_.dimension == 1) {
            add_face(ends[0], no_id, at_node(ends[0]), at_node(ends[0]), NAN);
            dual_.sections.push_back(primal_.sections[face]);
            return;
        }
        add_face(ends[0], no_id, at_node(ends[0]), middle(face), NAN);
        add_face(ends[1], no_id, middle(face), at_node(ends[1]), NAN);
    }

    void cross_edge(Id number) {
        const Face& face = primal_.faces[number];
        const Span ends = primal_.face_shapes[number];
        const Point area = primal_.area_of(number);
        const Point jump =
            face.join != no_id ? primal_.joins[face.join].right_centre - primal_.centres[face.right] : Point{};
        // How far a circumcentre lies inside the edge, over the edge's length, is half the opposite angle's cotangent.
        const auto weight = [&](Id cell, double outward, const Point& moved) {
            const bool has_weight = is_voronoi_ || primal_.cells.kinds[cell] == Shape::triangle;
            return has_weight ? outward * dot(middle(number).place - circumcentre(cell) - moved, area) / dot(area, area)
                              : NAN;
        };
        const double left_weight = weight(face.left, 1, {});
        const double right_weight = face.right != no_id ? weight(face.right, -1, jump) : 0;
        const Seen right_hub =
            face.right != no_id ? Seen{face.right, dual_.vertices[face.right] + jump} : middle(number);
        if (!is_voronoi_) {
            add_face(ends[0], ends[1], middle(number), own(face.left), left_weight);
            if (face.right != no_id) {
                add_face(ends[0], ends[1], right_hub, middle(number), right_weight);
            }
        } else if (left_weight + right_weight < -1e-8) {
            refuse(left_weight < right_weight ? face.left : face.right,
                   "is so obtuse that a face would have a negative length");
        } else {
            add_face(ends[0], ends[1], right_hub, own(face.left), std::max(left_weight + right_weight, 0.0));
        }
    }

    void add_line(Edges begin, Edges end) {
        const auto x = [&](const Edge& edge) { return dual_.vertices[edge.from][0]; };
        const auto [lower, upper] =
            std::minmax_element(begin, end, [&](const Edge& a, const Edge& b) { return x(a) < x(b); });
        const Array<Id, 2> corners{{lower->from, upper->from}};
        dual_.cells.add(Shape::line, {corners.items, 2});
        dual_.volumes.push_back(x(*upper) - x(*lower));
        dual_.centroids.push_back({{(x(*upper) + x(*lower)) / 2, 0, 0}});
    }

    void add_polygon(Edges begin, Edges end) {
        const Point node = dual_.centres[begin->cell];
        List<Id> corners;
        double area = 0;
        Point moment{};
        for (auto edge = begin; edge != end; ++edge) {
            corners.push_back(edge->from);
            const Point from = dual_.vertices[edge->from] - node;
            const Point to = dual_.vertices[edge->to] - node;
            area += cross(from, to)[2] / 2;
            moment = moment + cross(from, to)[2] / 6 * (from + to);
            // Faces of no length start at the same place as their neighbours, so the vertex decides first.
            const auto gap = [&](const Edge& next) {
                return std::pair(dual_.vertex_classes[next.from] != dual_.vertex_classes[edge->to],
                                 length(dual_.vertices[next.from] - dual_.vertices[edge->to]));
            };
            if (edge + 1 != end) {
                std::iter_swap(edge + 1, std::min_element(edge + 1, end, [&](const Edge& a, const Edge& b) {
                                   return gap(a) < gap(b);
                               }));
            }
        }
        if (!(area > 0)) {
            throw InputError(origin_, fmt::format("the cell around the node at {} would have no size. Mend the cells "
                                                  "there, or use control_volumes = \"cell\"",
                                                  point_text(node, 2)));
        }
        dual_.cells.add(Shape::polygon, {corners.data(), corners.count()});
        dual_.volumes.push_back(area);
        dual_.centroids.push_back(node + (1 / area) * moment);
    }

    const ConnectedMesh& connected_;
    const FaceMesh& primal_;
    bool is_voronoi_;
    const Origin& origin_;
    FaceMesh dual_;
    List<Id> cell_of_node_;
    List<Edge> edges_;
};

}  // namespace

FaceMesh make_dual(const ConnectedMesh& primal, bool is_voronoi, List<PatchNumber>& patches, const Origin& origin) {
    return DualMaker(primal, is_voronoi, origin).run(patches);
}

Id largest_overlapped(const FaceMesh& dual, Id cell, const FaceMesh& primal) {
    Id largest = no_id;
    for (const Id corner : dual.cells[cell]) {
        const Id hub = dual.vertex_classes[corner];
        largest = hub < primal.cells.count() && (largest == no_id || primal.volumes[hub] > primal.volumes[largest])
                      ? hub
                      : largest;
    }
    return largest;
}

}  // namespace fluxmarch
