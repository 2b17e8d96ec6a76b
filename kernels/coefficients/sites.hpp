// The places of a mesh at which sources are sampled. This is all that the coefficients know of the kind of mesh.
#pragma once

#include "kernels/coefficients/sampling.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// The first two differ on a dual mesh, which holds values at nodes and takes sources at centroids.
enum class CellSite { value, source, centre };
enum class BoundarySite { face_mean, face_centre, cell_centre };

struct BoundarySpot {
    // Among the boundary faces, and in the grid.
    Index face;
    Index cell;
    Point centre;
    // A unit vector, of either sign.
    Point normal;
    // From the cell's centre. It is 0 for a face of no area.
    double distance;
};

class Sites : public Interface {
public:
    using Samplings = std::vector<std::unique_ptr<const Sampling>>;

    Sites(const Executor& its_executor, const Grid& its_grid, Index faces)
        : executor(its_executor), grid(its_grid), boundary_face_count(faces) {}

    // It fills an array over the grid.
    std::unique_ptr<const Sampling> in_cells(const FieldSource& source, CellSite site) const;
    // They fill one patch's part of an array over the boundary faces. `patches` is BoundaryData::patch.
    virtual Samplings on_patch(const Formula& formula, BoundarySite site, std::size_t patch,
                               const PatchNumber* patches) const = 0;
    // The index of the cell behind each boundary face.
    virtual std::vector<Index> boundary_cells() const = 0;
    virtual BoundarySpot boundary_spot(Index face) const = 0;

    const Executor executor;
    const Grid grid;
    const Index boundary_face_count;

private:
    virtual std::unique_ptr<const Sampling> formula_in_cells(const Formula& formula, CellSite site) const = 0;
};

}  // namespace fluxmarch
