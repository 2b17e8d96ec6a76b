#include "host/domain/narrow_data.hpp"

#include <set>

#include <fmt/format.h>

#include "host/case/extents.hpp"
#include "host/formula/factors.hpp"

namespace fluxmarch {
namespace {

// The kernels number such cells in 32 bits.
constexpr Index most_cells_subdivided = 500'000'000;

Point corner_of(const Box& box, const Triple<Index>& cell, double offset) {
    return box.point({{static_cast<double>(cell[0]) + offset, static_cast<double>(cell[1]) + offset,
                       static_cast<double>(cell[2]) + offset}});
}

RegionGrid cells_of(const Box& box) {
    Point widths{};
    for (int axis = 0; axis < box.dimension; ++axis) {
        for (Index cell = 0; cell < (box.faces[axis] ? box.cells[axis] : 1); ++cell) {
            widths[axis] = std::max(widths[axis], box.width(axis, cell));
        }
    }
    const auto pieces = [&box](Index cell) {
        return std::vector{
            Piece::of_box(corner_of(box, box.cell_at(cell), 0), corner_of(box, box.cell_at(cell), 1), box.dimension)};
    };
    const auto extent = [&box, widths](const Block& block) {
        RegionGrid::Extent all{
            Piece::of_box(corner_of(box, block.begin, 0), corner_of(box, block.end, 0), box.dimension).bounds(), widths,
            1};
        for (int axis = 0; axis < box.dimension; ++axis) {
            all.widths[axis] = std::min(widths[axis], all.bounds.place[axis].width());
            all.measure *= all.bounds.place[axis].width();
        }
        return all;
    };
    return {box.dimension, box.cells, pieces, extent};
}

RegionGrid cells_of(const FaceMesh& mesh) {
    const auto pieces = [&mesh](Index cell) {
        return pieces_of(mesh.cells.kinds[cell], mesh.cells[cell], mesh.vertices,
                         (mesh.centroids.empty() ? mesh.centres : mesh.centroids)[cell]);
    };
    const auto extent = [&mesh](const Block& block) {
        const Index first = block.begin[0];
        RegionGrid::Extent all{{}, {}, 0};
        for (int axis = 0; axis < mesh.dimension; ++axis) {
            Interval& span = all.bounds.place[axis] = mesh.centres[first][axis];
            for (Index cell = first; cell < block.end[0]; ++cell) {
                Interval own = mesh.centres[cell][axis];
                for (const Id corner : mesh.cells[cell]) {
                    own = hull(own, mesh.vertices[corner][axis]);
                }
                span = hull(span, own);
                all.widths[axis] = std::max(all.widths[axis], own.width());
                all.measure +=
                    axis > 0 ? 0
                             : (mesh.dimension == 1
                                    ? own.width()
                                    : mesh.volumes[cell] /
                                          mesh.girth((mesh.centroids.empty() ? mesh.centres : mesh.centroids)[cell]));
            }
        }
        return all;
    };
    return {mesh.dimension, {{mesh.cells.count(), 1, 1}}, pieces, extent};
}

RegionGrid cells_of(const Case& description) {
    return description.mesh ? cells_of(*description.mesh) : cells_of(description.box);
}

// The nodes at which a cell's source is taken by default.
Nodes usual_nodes(const Case& description, const RegionGrid& cells, Index cell) {
    const FaceMesh* const mesh = description.mesh.get();
    if (mesh == nullptr) {
        return cells.pieces(cell).front().nodes(cells.space_dimension);
    }
    if (mesh->is_dual) {
        return {{mesh->centroids[cell], 1}};
    }
    const CornerPlaces corner{mesh->vertices.data(), mesh->cells[cell].first};
    Nodes nodes;
    for (int number = 0; number < node_count(mesh->cells.kinds[cell]); ++number) {
        const Node<double> node = node_of<double>(mesh->cells.kinds[cell], mesh->dimension, number, corner);
        nodes.emplace_back(corner(0) + node.offset, node.weight);
    }
    return nodes;
}

// What the usual nodes add to a function's integral over one region.
double excess_of(const Expression& function, const Nodes& usual, const Nodes& fine) {
    const double measure = measure_of(usual);
    return (measure != 0 ? integral_of(function, usual) / measure : 0) * measure_of(fine) - integral_of(function, fine);
}

// The share of its total that quadrature misses, with the sign; infinite if that cannot be told.
template <class Usual>
double missed_share(const Expression& shape, const RegionGrid& regions, double accuracy, const Usual& usual) {
    const Expression size = Expression::apply(Op::abs, {shape});
    const Subdivided fine = subdivide(regions, {shape}, accuracy);
    double excess = 0;
    for (const auto& [region, nodes] : fine.nodes) {
        excess += excess_of(size, usual(region), nodes);
    }
    // Bounds may be wide, as those of sin(r)/r are, and only a vast one is a sign of detail that was not found.
    return fine.error_bound > 1e4 ? HUGE_VAL : (excess == 0 ? 0 : excess / fine.totals.front());
}

template <class Usual>
void warn_of_shapes(const Case& description, const Origin& origin, const std::vector<Expression>& shapes,
                    const RegionGrid& regions, const Usual& usual, double share, const std::string& cure,
                    Warnings& warnings) {
    const TimeSettings& time = description.time;
    const Domain run =
        whole_domain(description, time.end.value_or(time.dt.value_or(0) * static_cast<double>(time.steps.value_or(0))));
    for (const Expression& shape : shapes) {
        std::vector<double> times{0};
        if (shape.variables().has(Op::t)) {
            times = {time_of_peak(shape, run, 0), run.time.at(0.2183), run.time.at(0.5437), run.time.at(0.8729)};
        }
        for (const double moment : times) {
            if (std::abs(missed_share(shape.substituted(Op::t, moment), regions, 2 * share, usual)) > share) {
                warnings.add(
                    origin,
                    "this has detail that is narrower than the cells, so the run gets its total wrong. " + cure);
                return;
            }
        }
    }
}

// The cells in which the usual nodes are clearly off, if that matters for any total.
NodesOfCells cells_to_mend(const Case& description, const RegionGrid& cells, const std::vector<Expression>& shapes,
                           const Subdivided& fine) {
    NodesOfCells mended;
    std::vector<double> errors(shapes.size());
    for (const auto& [cell, nodes] : fine.nodes) {
        const Nodes usual = usual_nodes(description, cells, cell);
        bool is_off = false;
        for (std::size_t shape = 0; shape < shapes.size(); ++shape) {
            const double error = std::abs(excess_of(shapes[shape], usual, nodes));
            const double own = integral_of(Expression::apply(Op::abs, {shapes[shape]}), nodes);
            if (error > 1e-6 * fine.totals[shape] && error > std::min(0.02 * own, 0.002 * fine.totals[shape])) {
                errors[shape] += error / fine.totals[shape];
                is_off = true;
            }
        }
        if (is_off) {
            Nodes weighted = nodes;
            for (auto& [place, weight] : weighted) {
                weight *= description.girth(place);
            }
            mended[cell] = thinned(weighted, shapes);
        }
    }
    return *std::max_element(errors.begin(), errors.end()) > 0.005 ? mended : NodesOfCells{};
}

// Such a formula has no bounds, and would look narrow. The run refuses it, and names the place.
bool lacks_values(const Case& description, const RegionGrid& cells, const Expression& formula) {
    constexpr Index samples = 101;
    for (Index sample = 0; sample <= samples; ++sample) {
        const Nodes nodes = usual_nodes(description, cells, (description.cell_count() - 1) * sample / samples);
        if (std::all_of(nodes.begin(), nodes.end(),
                        [&](const auto& node) { return std::isnan(formula({node.first})); })) {
            return true;
        }
    }
    return false;
}

}  // namespace

void subdivide_narrow_sources(Case& description, Warnings& warnings) {
    const RegionGrid cells = cells_of(description);
    const auto usual = [&](Index cell) { return usual_nodes(description, cells, cell); };
    std::vector<Expression> fixed;
    Origin origin;
    std::set<int> seen;
    for (const CaseFormula& source : description.equation.sources) {
        if (!seen.insert(source.id).second) {
            continue;
        }
        std::vector<Expression> moving;
        origin = fixed.empty() ? description.origin_of(source) : origin;
        for (const Expression& shape :
             space_shapes(without_point_sources(source.expression), typical_fields(description))) {
            (shape.variables().has(Op::t) ? moving : fixed).push_back(shape);
        }
        warn_of_shapes(
            description, description.origin_of(source), moving, cells, usual, 0.05,
            "Only a shape that stays in place, times a formula of t, is averaged more finely. Use more cells",
            warnings);
    }
    if (description.cell_count() > most_cells_subdivided) {
        warn_of_shapes(description, origin, fixed, cells, usual, 0.02, "Widen it", warnings);
    } else if (!fixed.empty()) {
        const Subdivided fine = subdivide(cells, fixed, 0.01);
        description.subdivided_cells = cells_to_mend(description, cells, fixed, fine);
        if (fine.error_bound > 0.5) {
            warnings.add(origin,
                         "this may have detail that is far narrower than the cells, and too much of it to average, so "
                         "the run may get its total wrong. Widen it, or use more cells");
        }
    }
}

void single_out_cell(Case& description, Index cell, const Origin& origin) {
    if (description.cell_count() > most_cells_subdivided) {
        throw InputError(origin, fmt::format("a point source needs a mesh of at most {}. Use fewer",
                                             counted(most_cells_subdivided, "cell")));
    }
    Nodes nodes = usual_nodes(description, cells_of(description), cell);
    for (auto& [place, weight] : nodes) {
        weight *= description.girth(place);
    }
    description.subdivided_cells.emplace(cell, std::move(nodes));
}

void review_initial_values(const Case& description, Warnings& warnings) {
    // A steady case has only a first guess, and a dual mesh takes values at its nodes.
    if (description.steady || (description.mesh && description.mesh->is_dual)) {
        return;
    }
    const RegionGrid cells = cells_of(description);
    for (const CaseFormula& formula : description.initial) {
        if (lacks_values(description, cells, formula.expression.substituted(Op::t, 0))) {
            continue;
        }
        warn_of_shapes(
            description, description.origin_of(formula), space_shapes(formula.expression.substituted(Op::t, 0), {}),
            cells, [&](Index cell) { return usual_nodes(description, cells, cell); }, 0.15,
            "Widen it, or use more cells", warnings);
    }
}

void warn_if_narrow(const Case& description, const CaseFormula& formula, const RegionGrid& regions, double share,
                    const std::string& cure, Warnings& warnings) {
    warn_of_shapes(
        description, description.origin_of(formula), space_shapes(formula.expression, {}), regions,
        [&](Index region) { return regions.pieces(region).front().nodes(regions.space_dimension); }, share, cure,
        warnings);
}

NodesOfCells subdivided_cells_of(const Case& description, const Problem& problem) {
    NodesOfCells own;
    if (problem.mesh) {
        // A part's cells have the very centres that they have in the whole mesh.
        const auto key = [](const Point& centre) { return std::array{centre[0], centre[1], centre[2]}; };
        std::map<std::array<double, 3>, const Nodes*> by_centre;
        for (const auto& [cell, nodes] : description.subdivided_cells) {
            by_centre[key(description.mesh->centres[cell])] = &nodes;
        }
        for (Id cell = 0; cell < problem.mesh->cells.count() && !by_centre.empty(); ++cell) {
            if (const auto found = by_centre.find(key(problem.mesh->centres[cell])); found != by_centre.end()) {
                own[cell] = *found->second;
            }
        }
        return own;
    }
    const Box& box = problem.box;
    for (const auto& entry : description.subdivided_cells) {
        // A window that reaches across a periodic side may hold a cell twice.
        Block{{}, {{2, 2, 2}}}.for_each_cell([&](const Triple<Index>& laps) {
            Triple<Index> cell = description.box.cell_at(entry.first);
            for (int axis = 0; axis < 3; ++axis) {
                cell[axis] = (cell[axis] - box.first_cell[axis] + box.whole(axis)) % box.whole(axis) +
                             laps[axis] * box.whole(axis);
            }
            if (Block{{}, box.cells}.holds(cell)) {
                own[number_in(box.cells, cell)] = entry.second;
            }
        });
    }
    return own;
}

}  // namespace fluxmarch
