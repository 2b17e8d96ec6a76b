// The rules at a boundary face, for one group of fields. All is per unit area, and points out of the domain.
// Each of the two policies has:
//   outside(state)                       the state beyond the face, for the step's rate;
//   ghost(layer, mirrored, state)        a ghost cell from layer 1 on, given the cell that lies as deep inside;
//   room()                               how far a bounded scheme may move the cell on the way to its inner face;
//   copies_in()                          whether the flow brings in a copy of the cell, at a Peclet number above 2;
//   outward_flux(inside, fluxes)         from what the scheme knows of the inside.
#pragma once

#include <functional>

#include "host/reference/law.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch::reference {

// Of one field.
struct Condition {
    BoundaryKind kind = BoundaryKind::symmetry;
    // From the cell's centre to the face.
    double distance = 1;
    double value = 0;
    double coefficient = 0;
    // Of that half cell.
    double diffusivity = 0;

    double conductance() const { return diffusivity / distance; }
    bool diffuses_from_value() const { return kind == BoundaryKind::dirichlet || kind == BoundaryKind::robin; }
    // Of the conductance, the share that joins the cell to the value.
    double openness() const;
    // The same for the step, which a flux that depends on the field limits too.
    double felt_share() const {
        return kind == BoundaryKind::flux && coefficient > 0 ? coefficient / (coefficient + conductance()) : openness();
    }
    double face_value(bool flow_enters, double cell) const;
};

struct BoundarySetting {
    const AnyLaw& law;
    const Equation& equation;
    const Scheme& scheme;
    const Normal& normal;
    const Condition* conditions;
    const double* cell;
    // The next cell inward, and the boundary cell's width over the distance between the two, if that is under 1.
    const double* behind;
    double behind_share;
    // The flow through the cell's other faces, beside which that through this one may be round-off.
    double inner_flow;
    // What the pressures of the cell and of the one behind it would gain on the way to the face, at rest under gravity.
    FaceStates<double> rests{};
};

struct Inside {
    Terms terms;
    // A system's reconstruction at the face.
    const double* at_face;
    // A scalar scheme's convective flux.
    std::function<double(const BoundaryStencil<double>&)> convected;
    // The non-orthogonal corrections.
    const double* skews;
};

// Ghost cells mirror about the value at the face, and the flux is the scheme's own.
class ScalarRules : BoundarySetting {
public:
    explicit ScalarRules(const BoundarySetting& setting);

    void outside(double* state) const { *state = outside_; }
    void ghost(int /*layer*/, const double* mirrored, double* state) const { *state = 2 * mirror() - *mirrored; }
    double room() const { return ignores_value() ? 0 : std::abs(mirror() - q_); }
    bool copies_in() const;
    void outward_flux(const Inside& inside, double* fluxes) const;

    // The value at the face.
    double mirror() const;
    bool ignores_value() const { return own_.kind == BoundaryKind::dirichlet && own_.diffusivity == 0 && !enters_; }
    bool is_blind_inlet() const {
        return (own_.kind == BoundaryKind::outflow || own_.kind == BoundaryKind::neumann) && enters_;
    }

private:
    bool waves_enter(double q) const;
    double convective_flux(const Inside& inside, double diffused) const;
    double diffusive_flux(double skew) const;

    const Condition& own_;
    ScalarFace face_;
    double q_;
    // One width of the cell behind it.
    double inner_;
    double speed_;
    double outside_;
    bool enters_;
};

// The conditions give the state outside, and the Riemann flux decides what enters.
class SystemRules : BoundarySetting {
public:
    explicit SystemRules(const BoundarySetting& setting);

    void outside(double* state) const { find_beyond(cell, state); }
    void ghost(int layer, const double* mirrored, double* state) const;
    static double room() { return HUGE_VAL; }
    static bool copies_in() { return false; }
    void outward_flux(const Inside& inside, double* fluxes) const;

private:
    bool enters(const double* inside) const;
    bool is_open(const double* inside) const;
    void find_beyond(const double* inside, double* state) const;

    // The two cells, with those gains. A mirrored cell must have its own too.
    StateBuffer levelled_;
    StateBuffer levelled_behind_;
};

}  // namespace fluxmarch::reference
