// A boundary condition at one end of a line or at any other wall, seen from inside: speeds and fluxes point out of the
// domain.
#pragma once

#include <algorithm>

#include "host/reference/line.hpp"
#include "kernels/numerics/fluxes/diffusion.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch::reference {

template <class Law>
class LineEnd {
public:
    // All is per unit area. `gap` runs from the cell's centre to the face, and `inner` lies two gaps behind the cell.
    LineEnd(const Side& side, double speed, double inner_speed, double gap, double diffusivity, double cell,
            double inner)
        : side_(side),
          law_{speed},
          inner_speed_(inner_speed),
          gap_(gap),
          diffusivity_(diffusivity),
          cell_(cell),
          inner_(inner) {}

    LineEnd(const Line& line, const Values& q, std::size_t end)
        : side_(line.sides[end]),
          law_{end == 0 ? -line.speed.front() : line.speed.back()},
          inner_speed_(line.speed[end == 0 ? 1 : line.cells.size() - 1]),
          gap_((end == 0 ? line.widths.front() : line.widths.back()) / 2),
          diffusivity_(end == 0 ? line.diffusivity.front() : line.diffusivity.back()),
          cell_(q[end == 0 ? line.cells.front() : line.cells.back()]),
          inner_(line.cells.size() == 1 ? cell_ : q[line.cells[end == 0 ? 1 : line.cells.size() - 2]]) {
        if (const double distance = line.distance_across(end == 0 ? 1 : line.cells.size() - 1); distance > 2 * gap_) {
            inner_ = cell_ + (inner_ - cell_) * 2 * gap_ / distance;
        }
    }

    bool ignores_value() const { return side_.kind == BoundaryKind::dirichlet && diffusivity_ == 0 && !flow_enters(); }

    bool is_blind_inlet() const {
        return (side_.kind == BoundaryKind::outflow || side_.kind == BoundaryKind::neumann) && flow_enters();
    }

    bool copies_in() const {
        return is_blind_inlet() && (side_.kind == BoundaryKind::outflow || side_.value == 0) &&
               -law_.wave_speed(cell_) * gap_ > 1.001 * diffusivity_;
    }

    // Of the half cell's conductance, the share that joins the cell to a given value.
    double share_of_conductance() const {
        if (side_.kind == BoundaryKind::robin && diffusivity_ > 0) {
            return robin_conductance() * gap_ / diffusivity_;
        }
        return side_.kind == BoundaryKind::dirichlet ? 1 : 0;
    }

    // The state that the flow meets beyond the face.
    double outside() const { return implied_value(law_.wave_speed(cell_) < 0); }

    // The value at the face, which ghost cells mirror about.
    double mirror(const Scheme& scheme) const {
        if (side_.kind == BoundaryKind::dirichlet && !flow_enters()) {
            const double peclet = law_.wave_speed(cell_) * gap_ / diffusivity_;
            const double felt = ignores_value() ? 0 : (eases_outlets(scheme) && peclet > 1 ? 1 / peclet : 1);
            return felt * side_.value + (1 - felt) * (1.5 * cell_ - 0.5 * inner_);
        }
        if (side_.kind == BoundaryKind::flux && Law::is_linear && flow_enters()) {
            // Convection and diffusion together bring the given flux: -speed face + G (face - cell) / gap = value.
            return (side_.value * gap_ + diffusivity_ * cell_) / (diffusivity_ - law_.speed * gap_);
        }
        if (side_.kind == BoundaryKind::flux && diffusivity_ > 0) {
            const double peclet = law_.wave_speed(cell_) * gap_ / diffusivity_;
            return cell_ + (side_.value + law_.flux(cell_)) * gap_ / diffusivity_ / (1 + peclet * peclet);
        }
        return implied_value(flow_enters());
    }

    // How far a bounded scheme may move the last cell's value on the way to its inner face.
    double room(const Scheme& scheme) const { return ignores_value() ? 0 : std::abs(mirror(scheme) - cell_); }

    template <class Convection>
    double outward_flux(const Scheme& scheme, const Convection& convection) const {
        switch (side_.kind) {
        case BoundaryKind::dirichlet: {
            const auto diffusion =
                Diffusion<double>::of(scheme, Law::is_linear ? EquationKind::advection : EquationKind::burgers);
            const std::array<double, 4> row{inner_, cell_, 2 * side_.value - cell_, 2 * side_.value - inner_};
            const double peclet_weighted =
                diffusion.peclet_weighted(diffusivity_ / gap_, law_.speed, cell_, side_.value);
            return convection.boundary_flux(
                       law_, BoundaryStencil<double>{inner_, cell_, mirror(scheme), side_.value, diffusivity_ > 0}) +
                   diffusion.wide_flux(peclet_weighted / 2, StridedCells<double>{&row[2], 1});
        }
        case BoundaryKind::neumann:
            return law_.flux(outside()) - diffusivity_ * side_.value;
        case BoundaryKind::robin: {
            const double diffusive = robin_conductance() * (cell_ - side_.value);
            const auto [least, most] = std::minmax(
                {convection.boundary_flux(law_, BoundaryStencil<double>{inner_, cell_, outside(), outside(), true}),
                 law_.flux(cell_) - diffusive, law_.flux(cell_) + diffusive});
            return std::clamp(law_.flux(outside()), least, most) + diffusive;
        }
        case BoundaryKind::flux:
            return -side_.value;
        case BoundaryKind::symmetry:
            return 0;
        default:
            return convection.boundary_flux(law_, BoundaryStencil<double>{cell_, cell_, cell_, outside(), false});
        }
    }

    // The face's G / d in the step's rate. Without a given value it counts as a face to a mirrored cell.
    double conductance() const {
        if (side_.kind == BoundaryKind::dirichlet) {
            return diffusivity_ / gap_;
        }
        return std::max(diffusivity_ / (2 * gap_), side_.kind == BoundaryKind::robin ? robin_conductance() : 0);
    }

private:
    // The surroundings and the half cell, in series.
    double robin_conductance() const { return 1 / (1 / side_.coefficient + gap_ / diffusivity_); }

    double implied_value(bool enters) const {
        const bool reaches_inside = enters || diffusivity_ > 0;
        if (side_.kind == BoundaryKind::dirichlet || (side_.kind == BoundaryKind::outflow_with_value && enters)) {
            return side_.value;
        }
        if (side_.kind == BoundaryKind::neumann && reaches_inside) {
            return cell_ + gap_ * side_.value;
        }
        if (side_.kind == BoundaryKind::robin && reaches_inside && side_.coefficient > 0) {
            const double inside = diffusivity_ / gap_;
            return (side_.coefficient * side_.value + inside * cell_) / (side_.coefficient + inside);
        }
        return cell_;
    }

    bool flow_enters() const {
        // Along a streamline the speed is only round-off.
        if (std::abs(law_.speed) <= 1e-3 * std::abs(inner_speed_)) {
            return false;
        }
        const double shock_speed = law_.wave_speed((cell_ + side_.value) / 2);
        return law_.wave_speed(cell_) < 0 || (side_.kind == BoundaryKind::dirichlet && shock_speed < 0);
    }

    Side side_;
    Law law_;
    double inner_speed_;
    double gap_;
    double diffusivity_;
    double cell_;
    double inner_;
};

}  // namespace fluxmarch::reference
