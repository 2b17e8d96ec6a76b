// Any row of the table of equations, with the case's Riemann flux. A state points to the primitive fields of one
// group, and fluxes are per unit area.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/interface.hpp"
#include "kernels/numerics/equations/cell_term.hpp"

namespace fluxmarch::reference {

struct Normal {
    Point unit{};
    // Along it: the mass flux, or the direction, of a law that follows a flow.
    double flow = 0;

    Normal reversed() const { return {-1.0 * unit, -flow}; }
};

using States = FaceStates<const double*>;
// Room for one state.
using StateBuffer = double[most_fields];

class AnyLaw : public Interface {
public:
    // These three change the state in place.
    virtual void to_primitive(double* state) const = 0;
    virtual void to_conserved(double* state) const = 0;
    virtual void reflect(double* state, const Normal& normal) const = 0;

    virtual void physical_flux(const double* state, const Normal& normal, double* fluxes) const = 0;
    // From the states at the face, and those of its cells. The law's extra fluxes follow those of the fields.
    virtual void numerical_flux(States states, States cells, const Normal& normal, double* fluxes) const = 0;
    // These two are per unit area of one face, and `fall` is as in CellFaces. The first leaves the two parts of a
    // CellTerm.
    virtual void cell_term(const double* cell, const double* fluxes, const Normal& normal, double fall, double* rate,
                           double* deferred) const = 0;
    // As in predictor.hpp: the physical flux of a state, less any cell term.
    virtual void loss_through(const double* cell, const double* state, const Normal& normal, double fall,
                              double* loss) const = 0;

    // The rest are the law's members of these names, or do nothing if it has none. A null `sweep` stands for all axes.
    virtual void end_stage(double* conserved, const double* cell, const double* deferred,
                           const CellStage<double>& stage, const Normal* sweep) const = 0;
    virtual bool has_primitive_predictor() const = 0;
    virtual void after_half_step(const double* cell, double* drift, double half_step, const Normal* sweep) const = 0;
    virtual double rest_change(const double* cell, double fall) const = 0;
    virtual void to_waves(double* change, const double* cell, const Normal& normal) const = 0;
    virtual void from_waves(double* waves, const double* cell, const Normal& normal) const = 0;
    // `fixed` is the value of the first fixed field at the face.
    virtual void outlet_state(double* state, double value, double fixed, const Normal& normal) const = 0;
    virtual void outside_on_fixed_fields(double* outside, const double* inside, double fixed, bool is_open,
                                         const Normal& normal, double distance) const = 0;

    // Infinite if the state is not admissible.
    virtual double largest_speed(const double* state, const Normal& normal) const = 0;
    // Whether no wave between two states is faster than theirs.
    virtual bool is_convex() const = 0;
    virtual Speeds<double> speeds_between(States states, const Normal& normal) const = 0;

    // Of a scalar law.
    virtual double flux(double q, const Normal& normal) const = 0;
    virtual double wave_speed(double q, const Normal& normal) const = 0;

    virtual std::vector<double> take_flux_fault() const = 0;
};

std::unique_ptr<AnyLaw> make_any_law(const Case& description);

// A scalar law at one face, in the form that the shared schemes take. It leaves their shortcuts for linear laws unused.
struct ScalarFace {
    struct Law {
        static constexpr bool is_scalar = true;
        static constexpr bool is_linear = false;
    };

    struct Riemann {
        static double flux(const ScalarFace& face, double left, double right) {
            double result = 0;
            face.law.numerical_flux({&left, &right}, {&left, &right}, face.normal, &result);
            return result;
        }
    };

    const AnyLaw& law;
    const Normal& normal;

    double flux(double q) const { return law.flux(q, normal); }
    double wave_speed(double q) const { return law.wave_speed(q, normal); }
};

}  // namespace fluxmarch::reference
