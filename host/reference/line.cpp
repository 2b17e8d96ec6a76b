#include "host/reference/line.hpp"

#include <limits>

#include "host/reference/line_end.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch::reference {
namespace {

constexpr std::size_t ghosts = 3;
constexpr double unlimited = std::numeric_limits<double>::infinity();

// The line's values, with ghost cells before and after.
template <class Law>
Values with_ghosts(const Line& line, const Values& q, const Scheme& scheme) {
    const std::size_t count = line.cells.size();
    const auto cell = [&](std::size_t position) { return q[line.cells[position]]; };
    Values row(count + 2 * ghosts);
    for (std::size_t position = 0; position < count; ++position) {
        row[ghosts + position] = cell(position);
    }
    for (std::size_t layer = 0; layer < ghosts; ++layer) {
        double& before = row[ghosts - 1 - layer];
        double& after = row[ghosts + count + layer];
        if (line.is_periodic()) {
            before = cell(count - 1 - layer % count);
            after = cell(layer % count);
        } else {
            const std::size_t depth = std::min(layer, count - 1);
            before = 2 * LineEnd<Law>(line, q, 0).mirror(scheme) - cell(depth);
            after = 2 * LineEnd<Law>(line, q, 1).mirror(scheme) - cell(count - 1 - depth);
        }
    }
    return row;
}

template <class Law>
void fluxes_of(const Line& line, const Values& q, const Scheme& scheme, const Diffusion<double>& diffusion,
               Values& fluxes) {
    const ChosenConvection<double> convection{scheme};
    const std::size_t count = line.cells.size();
    const bool has_walls = !line.is_periodic();
    const bool is_even = std::equal(line.widths.begin() + 1, line.widths.end(), line.widths.begin());
    const Values row = with_ghosts<Law>(line, q, scheme);
    fluxes.resize(count + 1);
    for (std::size_t face = 0; face <= count; ++face) {
        const auto cells = [right = &row[ghosts + face]](int offset) { return right[offset]; };
        const Room<double> room{has_walls && face == 1 ? LineEnd<Law>(line, q, 0).room(scheme) : unlimited,
                                has_walls && face == count - 1 ? LineEnd<Law>(line, q, 1).room(scheme) : unlimited};
        const UnevenSpacing<double> spacing =
            is_even ? factors_of<double>(EvenSpacing{}) : line.spacing_at(static_cast<Index>(face));
        const bool is_upwind = has_walls && scheme.anchors_inlets &&
                               ((face == 1 && LineEnd<Law>(line, q, 0).copies_in()) ||
                                (face == count - 1 && LineEnd<Law>(line, q, 1).copies_in()));
        const Law law{line.speed[face]};
        fluxes[face] = (is_upwind ? ChosenRiemann{scheme.riemann}.flux(law, cells(-1), cells(0))
                                  : convection.flux(law, cells, room, spacing)) +
                       diffusion.flux(line.diffusivity[face] / line.distance_across(face), line.speed[face], cells);
    }
    if (has_walls) {
        fluxes.front() = -LineEnd<Law>(line, q, 0).outward_flux(scheme, convection);
        fluxes.back() = LineEnd<Law>(line, q, 1).outward_flux(scheme, convection);
    }
}

template <class Law>
void rates_of(const Line& line, const Values& q, CellRates& rates) {
    const std::size_t count = line.cells.size();
    for (std::size_t position = 0; position < count; ++position) {
        const std::size_t cell = line.cells[position];
        for (std::size_t end = 0; end < 2; ++end) {
            const std::size_t face = position + end;
            const Law law{end == 0 ? -line.speed[face] : line.speed[face]};
            const double diffusive = line.diffusivity[face] / line.distance_across(face);
            double neighbour = q[line.cells[(position + (end == 0 ? count - 1 : 1)) % count]];
            double conductance = diffusive;
            if (!line.is_periodic() && face == end * count) {
                neighbour = LineEnd<Law>(line, q, end).outside();
                conductance = LineEnd<Law>(line, q, end).conductance();
            }
            rates.convective[cell] += law.outward_rate(q[cell], neighbour) / line.widths[position];
            rates.diffusive[cell] += diffusive / 2 / line.widths[position];
            rates.stiffness[cell] += conductance / line.widths[position];
            if (const double speed = std::abs(law.wave_speed(q[cell])); speed > 0) {
                rates.cell_peclet = std::max(rates.cell_peclet, speed / diffusive);
            }
        }
    }
}

}  // namespace

void compute_fluxes(const Line& line, const Values& q, EquationKind equation, const Scheme& scheme, Values& fluxes) {
    (equation == EquationKind::burgers
         ? fluxes_of<Burgers<double>>
         : fluxes_of<Advection<double>>)(line, q, scheme, Diffusion<double>::of(scheme, equation), fluxes);
}

void add_rates(const Line& line, const Values& q, EquationKind equation, CellRates& rates) {
    (equation == EquationKind::burgers ? rates_of<Burgers<double>> : rates_of<Advection<double>>)(line, q, rates);
}

}  // namespace fluxmarch::reference
