#pragma once

#include "kernels/coefficients/regions.hpp"
#include "kernels/coefficients/sites.hpp"

namespace fluxmarch {

class MeshSites final : public Sites {
public:
    MeshSites(const Executor& its_executor, const Problem& problem)
        : Sites(its_executor, Grid::row_of(problem.mesh->cells.count(), problem.part.get()),
                problem.mesh->boundary_faces.count()),
          problem_(problem),
          mesh_(*problem.mesh) {}

    Regions vertices() const { return points(mesh_.vertices); }

    Samplings on_patch(const Formula& formula, BoundarySite site, std::size_t patch,
                       const PatchNumber* /*patches*/) const override {
        List<Id> numbers;
        List<Id> faces;
        List<Point> places;
        for (Id number = 0; number < mesh_.boundary_faces.count(); ++number) {
            if (const Id face = mesh_.boundary_faces[number];
                problem_.boundaries.patch_of_face.data()[number] == patch) {
                numbers.push_back(number);
                faces.push_back(face);
                places.push_back(site == BoundarySite::cell_centre ? mesh_.centres[mesh_.faces[face].left]
                                                                   : mesh_.centre_of(face));
            }
        }
        Samplings samplings;
        if (!faces.empty()) {
            const bool averages = site == BoundarySite::face_mean && !formula.is_constant();
            Regions regions = averages ? shared_vertices().faces(executor, problem_, faces) : points(places);
            regions.targets = {executor, "patch faces", numbers};
            samplings.push_back(std::make_unique<RegionSampling>(executor, formula, regions, boundary_face_count));
        }
        return samplings;
    }

    std::vector<Index> boundary_cells() const override {
        std::vector<Index> cells;
        for (const Id face : mesh_.boundary_faces) {
            cells.push_back(mesh_.faces[face].left);
        }
        return cells;
    }

    BoundarySpot boundary_spot(Index face) const override {
        const Id number = mesh_.boundary_faces[face];
        const FaceView view = mesh_.view(number);
        const double area = length(view.area);
        return {face, mesh_.faces[number].left, mesh_.centre_of(number), (area > 0 ? 1 / area : 0) * view.area,
                area > 0 ? area / view.coupling : 0};
    }

private:
    Regions points(const List<Point>& places) const {
        return Regions::points(executor, mesh_.dimension, places.count(), [&](Id number) { return places[number]; });
    }

    const Regions& shared_vertices() const { return vertices_ ? *vertices_ : vertices_.emplace(vertices()); }

    std::unique_ptr<const Sampling> formula_in_cells(const Formula& formula, CellSite site) const override {
        // A cell's value and its source are both means, unless it is a dual's. There a system takes both at nodes.
        const bool is_mean = site != CellSite::centre && !mesh_.is_dual;
        std::optional<Regions>& regions = cells_[static_cast<int>(is_mean ? CellSite::value : site)];
        if (!regions) {
            regions =
                is_mean ? shared_vertices().shapes(executor, problem_, mesh_.cells)
                        : points(site == CellSite::source && problem_.holds_nodes() ? mesh_.centroids : mesh_.centres);
        }
        return std::make_unique<RegionSampling>(executor, formula, *regions, grid.size);
    }

    const Problem& problem_;
    const FaceMesh& mesh_;
    // Each is made when it is first needed, and then shared by all fields.
    mutable std::optional<Regions> vertices_;
    mutable Triple<std::optional<Regions>> cells_;
};

}  // namespace fluxmarch
