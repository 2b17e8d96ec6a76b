#include "host/data/stencils.hpp"

#include <map>

#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch {
namespace {

void weigh_on_box(const Box& box, Index holder, PointStencil& stencil) {
    const Triple<Index> cell = box.cell_at(holder);
    stencil.weights = {{holder, 1}};
    for (int axis = 0; axis < box.dimension; ++axis) {
        const double offset = stencil.place[axis] - box.centre(cell)[axis];
        Triple<Index> other = cell;
        other[axis] += offset > 0 ? 1 : -1;
        // In the half cell at a boundary the cell's own value stands.
        if (!Block{{}, box.cells}.holds(other)) {
            continue;
        }
        const double share = offset / (box.centre(other)[axis] - box.centre(cell)[axis]);
        for (std::size_t entry = 0, count = stencil.weights.size(); entry < count; ++entry) {
            const auto [number, weight] = stencil.weights[entry];
            stencil.weights[entry].second = (1 - share) * weight;
            stencil.weights.emplace_back(number + number_in(box.cells, other) - holder, share * weight);
        }
    }
}

// From the cell's least-squares gradient.
void weigh_on_mesh(const FaceMesh& mesh, Id holder, const std::set<Id>& neighbours, PointStencil& stencil) {
    Matrix<double> matrix{};
    for (const Id other : neighbours) {
        const Point span = mesh.centres[other] - mesh.centres[holder];
        add_square(matrix, 1 / dot(span, span), span);
    }
    const Point reach = times(pseudo_inverse(matrix), stencil.place - mesh.centres[holder]);
    stencil.weights = {{holder, 1}};
    for (const Id other : neighbours) {
        const Point span = mesh.centres[other] - mesh.centres[holder];
        const double weight = dot(reach, span) / dot(span, span);
        stencil.weights.emplace_back(other, weight);
        stencil.weights.front().second -= weight;
    }
}

void weigh_on_mesh(const FaceMesh& mesh, const std::vector<std::optional<Index>>& holders,
                   std::vector<PointStencil>& stencils) {
    std::map<Id, List<Id>> cells_at_vertex;
    for (const std::optional<Index>& holder : holders) {
        for (const Id corner : holder ? mesh.cells[*holder] : Span{}) {
            cells_at_vertex[corner];
        }
    }
    List<Id> numbers = mesh.places;
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        numbers[mesh.places[cell]] = cell;
        for (const Id corner : mesh.cells[cell]) {
            if (const auto found = cells_at_vertex.find(corner); found != cells_at_vertex.end()) {
                found->second.push_back(cell);
            }
        }
    }
    for (std::size_t point = 0; point < stencils.size(); ++point) {
        if (!holders[point]) {
            continue;
        }
        const auto holder = static_cast<Id>(*holders[point]);
        std::set<Id> neighbours;
        for (const Id corner : mesh.cells[holder]) {
            neighbours.insert(cells_at_vertex[corner].begin(), cells_at_vertex[corner].end());
        }
        neighbours.erase(holder);
        weigh_on_mesh(mesh, holder, neighbours, stencils[point]);
        for (auto& [cell, weight] : stencils[point].weights) {
            cell = numbers[cell];
        }
    }
}

}  // namespace

std::vector<PointStencil> stencils_at(const Case& description, const CaseCells& cells, const List<Point>& points) {
    std::vector<PointStencil> stencils;
    std::vector<std::optional<Index>> holders;
    for (const Point& point : points) {
        stencils.push_back({point});
        holders.push_back(cells.cell_at(point));
        if (holders.back() && !description.mesh) {
            weigh_on_box(description.box, *holders.back(), stencils.back());
        }
    }
    if (description.mesh) {
        weigh_on_mesh(*description.mesh, holders, stencils);
    }
    return stencils;
}

}  // namespace fluxmarch
