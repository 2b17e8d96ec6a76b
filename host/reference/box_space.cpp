#include "host/reference/box_space.hpp"

#include "kernels/numerics/boundaries/half_cell.hpp"

namespace fluxmarch::reference {
namespace {

std::vector<Line> make_lines(const Box& box) {
    std::vector<Line> lines;
    Index stride = 1;
    for (int axis = 0; axis < box.dimension; ++axis) {
        for (Index start = 0; start < box.cell_count(); ++start) {
            if (box.cell_at(start)[axis] != 0) {
                continue;
            }
            const auto count = static_cast<std::size_t>(box.cells[axis]);
            Line& line = lines.emplace_back(
                Line{axis, Values(count), std::vector<std::size_t>(count), Values(count + 1), Values(count + 1), {}});
            for (std::size_t position = 0; position < count; ++position) {
                line.widths[position] = box.width(axis, static_cast<Index>(position));
                line.cells[position] = static_cast<std::size_t>(start) + position * static_cast<std::size_t>(stride);
            }
        }
        stride *= box.cells[axis];
    }
    return lines;
}

// The cells on both sides of a face. A wall's face has its own cell on both.
std::pair<std::size_t, std::size_t> cells_around(const Line& line, std::size_t face) {
    const bool is_inner = face > 0 && face < line.cells.size();
    if (is_inner) {
        return {line.cells[face - 1], line.cells[face]};
    }
    const std::size_t own = face == 0 ? line.cells.front() : line.cells.back();
    return line.is_periodic() ? std::pair(line.cells.back(), line.cells.front()) : std::pair(own, own);
}

bool is_wall(const Line& line, std::size_t face) {
    return !line.is_periodic() && (face == 0 || face == line.cells.size());
}

}  // namespace

BoxSpace::BoxSpace(const Case& description, const BoundaryMap& boundaries)
    : Space(description), boundaries_(boundaries), lines_(make_lines(description.box)) {
    q_ = initial_fields();
    sample_centres(equation_.density, density_);
    refresh_coefficients();
    is_new_ = false;
}

double BoxSpace::move_to(Values& amounts, double time) {
    time_ = time;
    sample_centres(equation_.density, density_);
    take_amounts(amounts);
    refresh_coefficients();
    return 0;
}

Values BoxSpace::add_inflows(Values& change) const {
    if (equation_.is_system()) {
        return add_system_inflows(case_, system_faces(), volumes(), change);
    }
    CompensatedSum inflow;
    Values fluxes;
    for (const Line& line : lines_) {
        compute_fluxes(line, q_, equation_.kind, scheme_, fluxes);
        for (std::size_t position = 0; position < line.cells.size(); ++position) {
            change[line.cells[position]] -= (fluxes[position + 1] - fluxes[position]) / line.widths[position];
        }
        const double area = case_.volume(static_cast<Index>(line.cells.front())) / line.widths.front();
        inflow.add(line.is_periodic() ? 0 : (fluxes.front() - fluxes.back()) * area);
    }
    return {inflow.value()};
}

void BoxSpace::add_rates(CellRates& rates) const {
    if (equation_.is_system()) {
        add_system_rates(case_, system_faces(), volumes(), rates);
        return;
    }
    for (const Line& line : lines_) {
        reference::add_rates(line, q_, equation_.kind, rates);
    }
}

double BoxSpace::wall_supply(double dt) const {
    double supply = 0;
    for (const Line& line : lines_) {
        const double width = std::min(line.widths.front(), line.widths.back());
        for (const Side& side : line.sides) {
            supply = std::max(supply, side.supply(dt / width / density_[line.cells.front()], width));
        }
    }
    return supply;
}

Region BoxSpace::cell_region(std::size_t cell) const {
    const Triple<Index> place = case_.box.cell_at(static_cast<Index>(cell));
    Region region{{}, {{true, true, true}}};
    for (int axis = 0; axis < 3; ++axis) {
        region.centre[axis] = static_cast<double>(place[axis]) + 0.5;
    }
    return region;
}

Region BoxSpace::face_region(const Line& line, std::size_t face) const {
    Region region = cell_region(line.cells.front());
    region.centre[line.axis] = static_cast<double>(face);
    region.extends[line.axis] = false;
    return region;
}

Values BoxSpace::cell_means(const CaseFormula& formula, double time) {
    Values values(cell_count());
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
        values[cell] = sampler_.mean(formula, cell_region(cell), time);
    }
    return values;
}

Values BoxSpace::source_slopes() const {
    const Expression& slope = equation_.source_slope.expression;
    Values values(cell_count(), slope.value());
    for (std::size_t cell = 0; cell < values.size() && !slope.is_constant(); ++cell) {
        const Nodes* const nodes = subdivision_of(cell);
        values[cell] = nodes != nullptr ? Sampler::unchecked_mean(slope, *nodes, time_, fields_of(cell))
                                        : sampler_.unchecked_mean(slope, cell_region(cell), time_, fields_of(cell));
    }
    return values;
}

void BoxSpace::sample_centres(const CaseFormula& formula, Values& values) {
    refresh_cells(formula, values.data(), [&](const CaseFormula& sampled, std::size_t cell) {
        return sampler_.mean(sampled, cell_region(cell).point(), time_, fields_of(cell));
    });
}

void BoxSpace::refresh_coefficients() {
    sample_centres(equation_.diffusivity, diffusivity_);
    refresh_sources([&](const CaseFormula& formula, std::size_t cell) {
        const Nodes* const nodes = subdivision_of(cell);
        return nodes != nullptr ? sampler_.mean(formula, *nodes, time_, fields_of(cell))
                                : sampler_.mean(formula, cell_region(cell), time_, fields_of(cell));
    });
    for (std::size_t number = 0; number < lines_.size(); ++number) {
        Line& line = lines_[number];
        if (!boundaries_.periodic[line.axis]) {
            refresh_sides(line, number);
        }
        if (is_stale(equation_.flow_variables() | equation_.density.expression.variables())) {
            refresh_speeds(line);
        }
        if (is_stale(equation_.diffusivity.expression.variables())) {
            refresh_diffusivities(line);
        }
    }
}

void BoxSpace::refresh_sides(Line& line, std::size_t number) {
    for (std::size_t end = 0; end < 2; ++end) {
        const BoundaryCondition& condition = case_.boundaries[boundaries_.patch_of_face[number + end * lines_.size()]];
        refresh_side(condition, line.sides[end], [&](const CaseFormula& formula) {
            return sampler_.mean(formula, face_region(line, end * line.cells.size()), time_);
        });
    }
}

double BoxSpace::velocity_through(const Line& line, std::size_t face) {
    const Region region = face_region(line, face);
    if (!equation_.stream_function) {
        return sampler_.mean(equation_.velocity[line.axis], region, time_);
    }
    const int across = 1 - line.axis;
    const auto psi = [&](double offset) {
        Region corner = region.point();
        corner.centre[across] += offset;
        return sampler_.mean(*equation_.stream_function, corner, time_);
    };
    const double slope = (psi(0.5) - psi(-0.5)) / case_.box.width(across, static_cast<Index>(region.centre[across]));
    return line.axis == 0 ? slope : -slope;
}

void BoxSpace::refresh_speeds(Line& line) {
    if (equation_.kind == EquationKind::diffusion) {
        return;
    }
    for (std::size_t face = 0; face < line.speed.size(); ++face) {
        const auto [left, right] = cells_around(line, face);
        const double density = is_wall(line, face)
                                   ? sampler_.mean(wall_density(), face_region(line, face).point(), time_)
                                   : (density_[left] + density_[right]) / 2;
        line.speed[face] = density * velocity_through(line, face);
    }
    if (line.is_periodic()) {
        line.speed.back() = line.speed.front();
    }
}

void BoxSpace::refresh_diffusivities(Line& line) {
    const bool depends_on_q = equation_.diffusivity.expression.variables().has(Op::q);
    for (std::size_t face = 0; face < line.diffusivity.size(); ++face) {
        const auto [left, right] = cells_around(line, face);
        const Side& side = line.sides[face == 0 ? 0 : 1];
        const double own = diffusivity_[left];
        if (!depends_on_q || !is_wall(line, face) || !diffuses_from_value(side.kind)) {
            const double share = line.width_of(static_cast<Index>(face) - 1) / 2 / line.distance_across(face);
            line.diffusivity[face] = mean_diffusivity(own, diffusivity_[right], share);
            continue;
        }
        const Region centre = cell_region(left).point();
        const FieldValues value = side.values(equation_.is_system());
        line.diffusivity[face] =
            half_cell_diffusivity(side.kind, own,
                                  side.kind == BoundaryKind::robin
                                      ? sampler_.unchecked_mean(equation_.diffusivity.expression, centre, time_, value)
                                      : sampler_.mean(equation_.diffusivity, centre, time_, value));
    }
}

}  // namespace fluxmarch::reference
