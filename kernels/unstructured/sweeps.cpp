#include "kernels/unstructured/sweeps.hpp"

#include "kernels/fluxes/riemann_table.hpp"
#include "kernels/unstructured/face_rules.hpp"

namespace fluxmarch {
namespace {

struct NoFlow {};

// Each cell gathers the fluxes of its own faces, so nothing is scattered and results repeat exactly.
template <class Law, class Rule, bool Convects, bool Diffuses>
struct GatherKernel {
    MeshMedium medium;
    StageUpdate update;
    Rule rule;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const auto cell = static_cast<Id>(number);
        Id half = medium.first_half[cell];
        const Id end = medium.first_half[cell + 1];
        Real outflow = 0;
        // On a CPU, the loop's own cost is that of a triangle's fluxes. A cell's walls come last.
        if (!thread_per_cell && end - half >= 3 && medium.neighbour[half + 2] >= 0) {
            outflow = flux(cell, half) + flux(cell, half + 1) + flux(cell, half + 2);
            half += 3;
        }
        for (; half < end; ++half) {
            outflow += medium.neighbour[half] < 0 ? medium.wall_flux[~medium.neighbour[half]] : flux(cell, half);
        }
        update.result[cell] =
            update.combine(cell, medium.source[cell] - outflow * medium.inverse_volume[cell], update.pulls);
    }

    FLUXMARCH_INLINE Real flux(Id cell, Id half) const {
        const Id neighbour = medium.neighbour[half];
        if constexpr (Diffuses) {
            const Real skew = medium.skew != nullptr ? medium.skew[half] - medium.skew[medium.twin[half]] : Real(0);
            const Real diffusive = medium.conductance[half] * ((medium.q[cell] - medium.q[neighbour]) - skew);
            if constexpr (Convects) {
                return diffusive + rule.flux(Law{medium.speed[half]}, medium, half, cell, neighbour);
            } else {
                return diffusive;
            }
        } else {
            return rule.flux(Law{medium.speed[half]}, medium, half, cell, neighbour);
        }
    }
};

template <class Law, class Rule>
struct MeshWallKernel {
    MeshMedium medium;
    Booking booking;
    Real step_over_density;
    Rule rule;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const MeshWall place = medium.wall_places[number];
        const Wall wall = medium.wall(number);
        if (booking.to != nullptr) {
            const Real supply = wall.kind == BoundaryKind::flux
                                    ? magnitude(wall.value) * step_over_density * medium.inverse_volume[place.cell]
                                    : wall.supply(0);
            booking.book(number, -static_cast<double>(medium.wall_flux[number]), supply);
        }
        const Real skew =
            medium.skew != nullptr ? wall.openness() * wall.conductance * medium.skew[place.half] : Real(0);
        medium.wall_flux[number] =
            medium.holds_node(number)
                ? Real(0)
                : wall.outward_flux(Law{medium.speed_of(place.half)}, rule.at_wall(medium, place.half),
                                    medium.q[place.behind], medium.q[place.cell], medium.mirror<Law>(number).face) -
                      skew;
    }
};

template <class Law>
struct RateKernel {
    MeshMedium medium;

    FLUXMARCH_INLINE CellRates operator()(Index cell) const {
        if (medium.is_held(static_cast<Id>(cell))) {
            return {};
        }
        const Real own = medium.q[cell];
        Real convective = 0;
        Real conductances = 0;
        Real stiffness = 0;
        for (Id half = medium.first_half[cell]; half < medium.first_half[cell + 1]; ++half) {
            const Law law{medium.speed_of(half)};
            const Id neighbour = medium.neighbour[half];
            if (neighbour >= 0) {
                convective += law.outward_rate(own, medium.q[neighbour]);
                conductances += magnitude(medium.conductance_of(half));
                stiffness += magnitude(medium.conductance_of(half));
                continue;
            }
            const Wall wall = medium.wall(~neighbour);
            convective += law.outward_rate(own, wall.outside(law, own));
            conductances += medium.is_dual ? Real(0) : Real(0.5) * wall.conductance;
            stiffness += medium.is_dual ? wall.openness() * wall.conductance : wall.stiffness();
        }
        const Real per_mass = medium.inverse_volume[cell] / medium.density[cell];
        return {
            (convective + stiffness) * per_mass + source_stiffness(medium.source_slope[cell]) / medium.density[cell],
            convective * per_mass, Real(0.5) * conductances * per_mass,
            convective > 0 ? 2 * convective / conductances : Real(0)};
    }
};

template <class Law, class Rule>
class ComposedMeshSweeps final : public MeshSweeps {
public:
    ComposedMeshSweeps(const Executor& executor, const Rule& rule)
        : executor_(executor), rule_(rule), reduction_(executor) {}

    void prepare_walls(const MeshMedium& medium, const Booking& booking, Real step_over_density) const override {
        if (medium.wall_count > 0) {
            for_each_index(executor_, "walls", {medium.wall_count, 16},
                           MeshWallKernel<Law, Rule>{medium, booking, step_over_density, rule_});
        }
    }

    void sweep(const MeshMedium& medium, const StageUpdate& update) const override {
        const Work work{medium.cells, 4};
        if (medium.donor != nullptr) {
            MeshMedium donors = medium;
            donors.neighbour = medium.donor;
            for_each_index(executor_, "gather", work,
                           GatherKernel<Advection<Real>, FromDonors, true, false>{donors, update, {}});
        } else if (medium.speed != nullptr && medium.conductance != nullptr) {
            for_each_index(executor_, "gather", work, GatherKernel<Law, Rule, true, true>{medium, update, rule_});
        } else if (medium.speed != nullptr) {
            for_each_index(executor_, "gather", work, GatherKernel<Law, Rule, true, false>{medium, update, rule_});
        } else {
            for_each_index(executor_, "gather", work,
                           GatherKernel<Advection<Real>, NoFlow, false, true>{medium, update, {}});
        }
    }

    CellRates scan_rates(const MeshMedium& medium) const override {
        return reduction_.over_indices("rates", {medium.cells, 4}, RateKernel<Law>{medium});
    }

private:
    Executor executor_;
    Rule rule_;
    Reduction<CellRates> reduction_;
};

template <class Law, class Riemann>
std::unique_ptr<MeshSweeps> compose(const Executor& executor, const Scheme& scheme) {
    const auto with = [&](auto rule) -> std::unique_ptr<MeshSweeps> {
        return std::make_unique<ComposedMeshSweeps<Law, decltype(rule)>>(executor, rule);
    };
    switch (scheme.convection) {
    case ConvectionKind::upwind:
        return with(FromCells<Riemann>{});
    case ConvectionKind::blended:
        return with(FromBlend<Riemann>{{static_cast<Real>(scheme.blend)}});
    case ConvectionKind::sensor:
        return with(FromSensor<Riemann>{});
    default:
        return with(FromStates<Riemann>{});
    }
}

}  // namespace

std::unique_ptr<MeshSweeps> make_mesh_sweeps(const Executor& executor, const Problem& problem) {
    if (problem.equation != EquationKind::burgers) {
        return compose<Advection<Real>, Godunov>(executor, problem.scheme);
    }
    return RiemannFluxes::visit(problem.scheme.riemann, [&](auto riemann) {
        return compose<Burgers<Real>, decltype(riemann)>(executor, problem.scheme);
    });
}

}  // namespace fluxmarch
