#include "host/data/field.hpp"
#include "host/files/file_stamp.hpp"
#include "host/support/range.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch {
namespace {

// At each vertex, the plane that fits the cells around it, within their range.
List<double> values_at_vertices(const FaceMesh& mesh, const List<double>& of_cells) {
    struct Sums {
        double count = 0;
        Point offset{};
        double rise = 0;
        Matrix<double> squares{};
        Point moment{};
        double base = 0;
        Range range;
    };
    List<Sums> sums = List<Sums>::filled(mesh.vertices.count());
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        for (const Id vertex : mesh.cells[cell]) {
            Sums& own = sums[vertex];
            own.base = own.count++ == 0 ? of_cells[cell] : own.base;
            const Point offset = mesh.centres[cell] - mesh.vertices[vertex];
            own.offset = own.offset + offset;
            own.rise += of_cells[cell] - own.base;
            add_square(own.squares, 1.0, offset);
            own.moment = own.moment + (of_cells[cell] - own.base) * offset;
            own.range.add(of_cells[cell]);
        }
    }
    List<double> values;
    for (Sums& own : sums) {
        if (own.count < 2) {
            values.push_back(own.base);
            continue;
        }
        const Point mean = (1 / own.count) * own.offset;
        add_square(own.squares, -own.count, mean);
        const Point gradient = times(pseudo_inverse(own.squares), own.moment - own.rise * mean);
        values.push_back(
            std::clamp(own.base + own.rise / own.count - dot(gradient, mean), own.range.low, own.range.high));
    }
    return values;
}

List<double> means_of_corners(const FaceMesh& mesh, const List<double>& of_vertices) {
    List<double> means;
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        const Span corners = mesh.cells[cell];
        double rise = 0;
        for (const Id corner : corners) {
            rise += of_vertices[corner] - of_vertices[corners[0]];
        }
        means.push_back(of_vertices[corners[0]] + rise / corners.count);
    }
    return means;
}

class MeshField final : public Field {
public:
    MeshField(std::shared_ptr<const CellLocator> cells, List<double> its_values, MeshValues kind)
        : cells_(std::move(cells)), kind_(kind) {
        const FaceMesh& mesh = cells_->mesh();
        values = std::move(its_values);
        if (kind != MeshValues::labels) {
            derived_ = (kind == MeshValues::of_cells ? values_at_vertices : means_of_corners)(mesh, values);
        }
        for (int axis = 0; axis < 3; ++axis) {
            const double low = extent.lower[axis] = axis < mesh.dimension ? cells_->extent().lower[axis] : -HUGE_VAL;
            const double high = extent.upper[axis] = axis < mesh.dimension ? cells_->extent().upper[axis] : HUGE_VAL;
            is_thin[axis] = axis >= mesh.dimension ||
                            std::all_of(mesh.cells.corners.begin(), mesh.cells.corners.end(), [&](Id corner) {
                                return std::min(mesh.vertices[corner][axis] - low,
                                                high - mesh.vertices[corner][axis]) <= 1e-3 * (high - low);
                            });
        }
    }

    double value(const Point& place) const override {
        const CellWeights found = cells_->locate(flattened(place));
        // The march has no site there, but the driver's samples of the box around the mesh may.
        if (found.cell == no_id) {
            return values.front();
        }
        const double centre = (kind_ == MeshValues::of_vertices ? derived_ : values)[found.cell];
        // A file of single precision has rounded the cell's centre.
        if (kind_ == MeshValues::labels ||
            (kind_ == MeshValues::of_cells &&
             found.weights[0] + found.weights[1] + found.weights[2] + found.weights[3] < 1e-4)) {
            return centre;
        }
        double rise = 0;
        Interval range = centre;
        for (int corner = 0; corner < found.count; ++corner) {
            const double at_corner = (kind_ == MeshValues::of_vertices ? values : derived_)[found.corners[corner]];
            rise += found.weights[corner] * (at_corner - centre);
            range = hull(range, at_corner);
        }
        return std::clamp(centre + rise, range.low, range.high);
    }

    bool covers(const Point& place, const Box& /*mesh*/) const override {
        return cells_->locate(flattened(place)).gap <= gap_of_chords;
    }

    std::int64_t layout() const override {
        const FaceMesh& mesh = cells_->mesh();
        return extended_checksum(extended_checksum(0, mesh.vertices.data(), mesh.vertices.size() * sizeof(Point)),
                                 mesh.cells.corners.data(), mesh.cells.corners.size() * sizeof(Id));
    }

    bool is_grid() const override { return false; }

private:
    Point flattened(Point place) const {
        std::fill(place.items + cells_->mesh().dimension, place.items + 3, 0.0);
        return place;
    }

    std::shared_ptr<const CellLocator> cells_;
    MeshValues kind_;
    // At the vertices if the values are those of cells, and the other way round.
    List<double> derived_;
};

}  // namespace

std::shared_ptr<const Field> mesh_field(std::shared_ptr<const CellLocator> cells, List<double> values,
                                        MeshValues kind) {
    return std::make_shared<MeshField>(std::move(cells), std::move(values), kind);
}

}  // namespace fluxmarch
