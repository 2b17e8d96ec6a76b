#include "host/reference/sampler.hpp"

namespace fluxmarch::reference {
namespace {

double value_at(const Expression& expression, const Point& place, Arguments& at) {
    at.place = place;
    return expression(at);
}

// Data are taken at `site`.
double node_mean(const Expression& expression, const Nodes& nodes, const Point& site, Arguments& at) {
    at.site = site;
    const double first = value_at(expression, nodes.front().first, at);
    double sum = 0;
    double measure = 0;
    for (const auto& [place, weight] : nodes) {
        sum += weight * (value_at(expression, place, at) - first);
        measure += weight;
    }
    at.place = nodes.front().first;
    at.site.reset();
    return measure != 0 ? first + sum / measure : first;
}

}  // namespace

Region Sampler::cell_region(Id cell) const {
    Region region{{}, {{true, true, true}}};
    for (int axis = 0; axis < 3; ++axis) {
        region.centre[axis] = static_cast<double>(case_.box.cell_at(cell)[axis]) + 0.5;
    }
    return region;
}

double Sampler::region_mean(const Expression& expression, const Region& region, Arguments& at) const {
    at.site = case_.box.point(region.centre);
    const double mean = mean_from_axis(expression, region, at, 0);
    at.site.reset();
    return mean;
}

double Sampler::mean_from_axis(const Expression& expression, const Region& region, Arguments& at, int axis) const {
    if (axis == 3) {
        return expression(at);
    }
    const auto mean_at = [&](double offset) {
        at.place[axis] = case_.box.coordinate(axis, region.centre[axis] + offset);
        return mean_from_axis(expression, region, at, axis + 1);
    };
    if (!region.extends[axis] || !expression.variables().has_axis(axis) || rule_ == Quadrature::midpoint) {
        return mean_at(0);
    }
    const double offset = rule_ == Quadrature::gauss ? std::sqrt(0.15) : 0.5;
    const double weight = rule_ == Quadrature::gauss ? 5.0 / 18 : (rule_ == Quadrature::simpson ? 1.0 / 6 : 0.5);
    const double before = mean_at(-offset);
    const double after = mean_at(offset);
    const double middle = mean_at(0);
    return middle + weight * ((before - middle) + (after - middle));
}

double Sampler::shape_mean(const Expression& expression, const Shapes& shapes, Id number, Arguments& at) const {
    const FaceMesh& mesh = *case_.mesh;
    const Shape shape = shapes.kinds[number];
    const bool takes_centroid = rule_ == Quadrature::midpoint || expression.variables().has(Op::data);
    const Point centroid =
        takes_centroid ? measure_of(shape, shapes[number], mesh.vertices, mesh.dimension).centroid : Point{};
    if (rule_ == Quadrature::midpoint || (takes_centroid && !expression.variables().has_coordinates())) {
        return value_at(expression, centroid, at);
    }
    const CornerPlaces corner{mesh.vertices.data(), shapes[number].first};
    Nodes nodes;
    for (int position = 0; position < node_count(shape, rule_); ++position) {
        const Node<double> node = node_of<double>(shape, mesh.dimension, position, corner, rule_);
        nodes.emplace_back(corner(0) + node.offset, node.weight * mesh.girth(corner(0) + node.offset));
    }
    return node_mean(expression, nodes, centroid, at);
}

double Sampler::cell_mean(const Expression& expression, Id cell, Arguments& at) const {
    if (!case_.mesh) {
        return region_mean(expression, cell_region(cell), at);
    }
    return case_.mesh->is_dual ? value_at(expression, centre(cell), at)
                               : shape_mean(expression, case_.mesh->cells, cell, at);
}

double Sampler::source_mean(const Expression& expression, Id cell, Arguments& at) const {
    if (const auto narrow = case_.subdivided_cells.find(cell); narrow != case_.subdivided_cells.end()) {
        return node_mean(expression, narrow->second, centre(cell), at);
    }
    const bool is_at_centroid = case_.mesh && case_.mesh->is_dual && !case_.equation.info.is_system;
    return is_at_centroid ? value_at(expression, case_.mesh->centroids[cell], at) : cell_mean(expression, cell, at);
}

}  // namespace fluxmarch::reference
