#include "kernels/state/conversion.hpp"

namespace fluxmarch {
namespace {

// Turns q into density * q, or back.
struct ApplyDensity {
    Grid grid;
    const Real* density;
    bool divides;
    const Real* from;
    Real* to;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index first = grid.at(run.first);
        for_lanes(run, [&](int lane) {
            const Index at = first + lane;
            to[at] = divides ? from[at] / density[at] : from[at] * density[at];
        });
    }
};

template <int Dimension>
struct ToPrimitives {
    Grid grid;
    Gas<Real> law;
    const Real* conserved;
    Real* primitives;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Real* const from = conserved + grid.at(run.first);
        Real* const to = primitives + grid.at(run.first);
        for_lanes(run, [from, to, size = grid.size, gamma = law.gamma](int lane) {
            const Real inverse_density = 1 / from[lane];
            Real twice_kinetic = 0;
            for (int field = 1; field <= Dimension; ++field) {
                const Real momentum = from[field * size + lane];
                to[field * size + lane] = momentum * inverse_density;
                twice_kinetic += momentum * (momentum * inverse_density);
            }
            const Real pressure = (gamma - 1) * (from[(Dimension + 1) * size + lane] - Real(0.5) * twice_kinetic);
            to[lane] = from[lane];
            to[(Dimension + 1) * size + lane] = pressure;
            to[(Dimension + 2) * size + lane] = std::sqrt(gamma * pressure * inverse_density);
        });
    }
};

struct ToConserved {
    Grid grid;
    int dimension;
    Gas<Real> law;
    const Real* primitives;
    Real* conserved;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        for (Index at = grid.at(run.first); at < grid.at(run.first) + run.lanes(); ++at) {
            const Index last = (dimension + 1) * grid.size + at;
            Real twice_kinetic = 0;
            for (Index place = grid.size + at; place < last; place += grid.size) {
                const Real speed = primitives[place];
                conserved[place] = primitives[at] * speed;
                twice_kinetic += conserved[place] * speed;
            }
            conserved[last] = law.energy_of_pressure * primitives[last] + Real(0.5) * twice_kinetic;
            conserved[at] = primitives[at];
        }
    }
};

}  // namespace

void to_primitive(const Executor& executor, const Conversion& conversion, const Real* conserved, Real* fields) {
    const Grid& grid = conversion.grid;
    const SystemChoice<Real>& system = conversion.system;
    if (system.is_gas()) {
        system.visit([&](auto laws) {
            for_each_run(executor, "primitives", grid.cells,
                         ToPrimitives<decltype(laws)::dimension>{grid, system.gas, conserved, fields});
        });
    } else if (conversion.density != nullptr) {
        for_each_run(executor, "apply density", grid.cells,
                     ApplyDensity{grid, conversion.density, true, conserved, fields});
    }
}

void to_conserved(const Executor& executor, const Conversion& conversion, const Real* fields, Real* conserved) {
    const Grid& grid = conversion.grid;
    const SystemChoice<Real>& system = conversion.system;
    if (system.is_gas()) {
        for_each_run(executor, "conserved", grid.cells,
                     ToConserved{grid, system.dimension, system.gas, fields, conserved});
    } else if (conversion.density != nullptr) {
        for_each_run(executor, "apply density", grid.cells,
                     ApplyDensity{grid, conversion.density, false, fields, conserved});
    }
}

}  // namespace fluxmarch
