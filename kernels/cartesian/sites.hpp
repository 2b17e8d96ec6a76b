#pragma once

#include "kernels/cartesian/lattice.hpp"
#include "kernels/cartesian/medium.hpp"
#include "kernels/coefficients/sites.hpp"

namespace fluxmarch {

class BoxSites final : public Sites {
public:
    BoxSites(const Executor& its_executor, const Grid& its_grid, const Problem& problem)
        : Sites(its_executor, its_grid, its_grid.has_boundaries() ? 2 * its_grid.line_count() : 0), problem_(problem) {}

    Samplings on_patch(const Formula& formula, BoundarySite site, std::size_t patch,
                       const PatchNumber* patches) const override {
        const Box& box = problem_.box;
        Samplings samplings;
        for (int side = 0; side < 2 * grid.dimension; ++side) {
            const int axis = side / 2;
            const int end = side % 2;
            const Index first = grid.boundary_face(grid.first_line[axis], end);
            const auto on_side = problem_.boundaries.patch_of_face.begin() + first;
            if (grid.periodic[axis] || std::count(on_side, on_side + box.line_count(axis), patch) == 0) {
                continue;
            }
            Lattice lattice = (site == BoundarySite::face_mean ? Lattice::cells(box) : Lattice::centres(box))
                                  .on_faces(axis, end * grid.cells[axis], 1);
            if (site == BoundarySite::cell_centre) {
                lattice.first[axis] += end == 0 ? 0.5 : -0.5;
            }
            const LatticeLayout layout{first, grid.line_stride(axis), boundary_face_count, patches,
                                       static_cast<PatchNumber>(patch)};
            samplings.push_back(std::make_unique<LatticeSampling>(executor, formula, box, lattice, layout));
        }
        return samplings;
    }

    std::vector<Index> boundary_cells() const override {
        List<Index> cells = List<Index>::filled(boundary_face_count);
        for (Index face = 0; face < boundary_face_count; ++face) {
            cells[face] = grid.at(cell_behind(grid, face));
        }
        return std::move(cells);
    }

    BoundarySpot boundary_spot(Index face) const override {
        const Box& box = problem_.box;
        const int axis = line_of(grid, face % grid.line_count()).axis;
        const Triple<Index> cell = cell_behind(grid, face);
        Point centre = box.centre(cell);
        centre[axis] = box.coordinate(axis, face < grid.line_count() ? 0 : static_cast<double>(grid.cells[axis]));
        return {face, grid.at(cell), centre, identity<double>()[axis], box.width(axis, cell[axis]) / 2};
    }

private:
    std::unique_ptr<const Sampling> formula_in_cells(const Formula& formula, CellSite site) const override {
        const Box& box = problem_.box;
        return std::make_unique<LatticeSampling>(executor, formula, box,
                                                 site == CellSite::centre ? Lattice::centres(box) : Lattice::cells(box),
                                                 LatticeLayout::on(grid));
    }

    const Problem& problem_;
};

}  // namespace fluxmarch
