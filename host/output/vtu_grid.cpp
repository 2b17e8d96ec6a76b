#include "host/output/vtu_grid.hpp"

namespace fluxmarch {
namespace {

class BoxGrid final : public VtuGrid {
public:
    explicit BoxGrid(const Box& box) : box_(box), nodes_(box) {
        for (int axis = 0; axis < box.dimension; ++axis) {
            ++nodes_.cells[axis];
        }
        points = nodes_.cell_count();
        cells = box.cell_count();
        corners = cells << box.dimension;
    }

    Point point(Index number) const override {
        const Triple<Index> at = nodes_.cell_at(number);
        return box_.point({{static_cast<double>(at[0]), static_cast<double>(at[1]), static_cast<double>(at[2])}});
    }

    Shape shape(Index /*cell*/) const override {
        return box_.dimension == 1 ? Shape::line : (box_.dimension == 2 ? Shape::quadrilateral : Shape::hexahedron);
    }

    Index corner_count(Index /*cell*/) const override { return Index{1} << box_.dimension; }

    void add_corners(Index cell, std::vector<Index>& list) const override {
        const Triple<Index> at = box_.cell_at(cell);
        const Index row = nodes_.cells[0];
        const Index layer = row * nodes_.cells[1];
        const Index first = at[0] + row * at[1] + layer * at[2];
        const Array<Index, 4> around{{0, 1, row + 1, row}};
        for (int corner = 0; corner < corner_count(cell); ++corner) {
            list.push_back(first + around[corner % 4] + corner / 4 * layer);
        }
    }

private:
    const Box& box_;
    // It has a cell for each point.
    Box nodes_;
};

class MeshGrid final : public VtuGrid {
public:
    MeshGrid(const List<Point>& vertices, const Shapes& shapes, const List<Id>& places)
        : vertices_(vertices), shapes_(shapes), places_(places) {
        points = vertices.count();
        cells = places.count();
        for (Index cell = 0; cell < cells; ++cell) {
            corners += corner_count(cell);
        }
    }

    Point point(Index number) const override { return vertices_[number]; }
    Shape shape(Index cell) const override { return shapes_.kinds[places_[cell]]; }

    Index corner_count(Index cell) const override {
        return shapes_.first[places_[cell] + 1] - shapes_.first[places_[cell]];
    }

    void add_corners(Index cell, std::vector<Index>& list) const override {
        const Span own = shapes_[places_[cell]];
        list.insert(list.end(), own.begin(), own.end());
    }

private:
    const List<Point>& vertices_;
    const Shapes& shapes_;
    const List<Id>& places_;
};

}  // namespace

std::unique_ptr<VtuGrid> vtu_grid_of(const Case& description) {
    if (const auto& mesh = description.mesh) {
        return std::make_unique<MeshGrid>(mesh->vertices, mesh->cells, mesh->places);
    }
    return std::make_unique<BoxGrid>(description.box);
}

}  // namespace fluxmarch
