// The plain description of what to march. It is complete and checked: the kernels report no user's mistakes.
#pragma once

#include <optional>
#include <vector>

#include "kernels/box.hpp"
#include "kernels/formula/program.hpp"
#include "kernels/integrators/integrators.hpp"

namespace fluxmarch {

enum class EquationKind { advection, burgers, diffusion };

// `central` is a blend of 1.
enum class ConvectionKind { upwind, blended, sensor, muscl };

struct Scheme {
    ConvectionKind convection = ConvectionKind::muscl;
    double blend = 0;
    // Rows of Limiters and RiemannFluxes.
    int limiter = 0;
    int riemann = 0;
};

enum class BoundaryKind : std::uint8_t {
    periodic,
    dirichlet,
    neumann,
    flux,
    robin,
    symmetry,
    outflow,
    // An outflow that carries its value where the flow turns inward.
    outflow_with_value
};

struct Patch {
    BoundaryKind kind = BoundaryKind::periodic;
    Formula value;
    Formula coefficient;
};

using PatchNumber = std::uint8_t;

// Which patch holds each boundary face of a box.
struct BoundaryMap {
    Triple<bool> periodic{};
    // The lower ends of all lines, then their upper ends. Empty when every axis is periodic.
    std::vector<PatchNumber> patch_of_face;
};

struct Problem {
    Box box;
    EquationKind equation = EquationKind::advection;
    Scheme scheme;
    IntegratorKind integrator = IntegratorKind::euler;

    // For Burgers' law these are the constant components of its direction.
    Triple<Formula> velocity;
    std::optional<Formula> stream_function;
    Formula diffusivity;
    Formula density;
    Formula source;
    // d source/dq.
    Formula source_slope;

    std::vector<Patch> patches;
    BoundaryMap boundaries;

    // One formula for each field. `exact` may be empty.
    std::vector<Formula> initial;
    std::vector<Formula> exact;

    // Whether Marcher::save will be used, which takes one more copy of the state.
    bool keeps_snapshot = false;

    int field_count() const { return static_cast<int>(initial.size()); }

    bool flow_uses(Op variable) const {
        const Variables used = stream_function ? stream_function->variables
                                               : velocity[0].variables | velocity[1].variables | velocity[2].variables;
        return used.has(variable);
    }

    // Whether the mass flux is the same through all faces of one axis, for all time.
    bool flow_is_uniform() const {
        return equation != EquationKind::advection ||
               (!stream_function && density.is_constant() && velocity[0].is_constant() && velocity[1].is_constant() &&
                velocity[2].is_constant());
    }
};

}  // namespace fluxmarch
