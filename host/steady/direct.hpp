// Each step solves the two-point system for the correction that the march's own residual calls for. All that the
// matrix leaves out is thus a deferred correction, and both methods have the same steady state.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/anderson.hpp"
#include "host/steady/iteration.hpp"
#include "host/steady/linear_solver.hpp"

namespace fluxmarch {

class Direct final : public Iteration {
public:
    // `epsilon` is the marcher's round-off.
    Direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher, double epsilon);

    // Says in which cells nothing sets the level of q, if the equation is linear and there are any.
    std::string floating_part() const;

    struct Preview {
        double largest_change;
        double range_of_q;
    };
    // What a step would bring, without taking it.
    Preview preview_step();

    bool advance() override;
    Residual measure() override { return residual_; }
    Index stride() const override { return 1; }
    Index patience() const override { return 200; }
    double change_to_come(const Residual& /*residual*/, Index /*step*/) override { return next_correction_; }
    std::string review(Index step, double span, Warnings& warnings) override;

    // At the present state, with the deferred corrections in its right-hand side.
    LinearSystem system() override;

private:
    void evaluate();
    void assemble();
    void mend_singular_parts();
    void factor();
    // Empty if the matrix is singular.
    Vector solve_for_correction();
    void damp(Vector& correction);
    void stop_short_of_poles(Vector& next);
    bool take_accelerated_step(const Vector& correction);
    void move_to(Vector next);

    const Case& case_;
    Marcher& marcher_;
    SteadyView& view_;
    double epsilon_;
    Poles poles_;
    Vector volumes_;
    SparseMatrix matrix_;
    List<Id> colours_;
    LinearSolver solver_;
    Anderson anderson_;

    Vector q_;
    Residual residual_;
    // For each cell, times its volume: its residual, the size of the terms in aP, and the part of aP that is not from
    // fluxes.
    Vector imbalances_;
    Vector sizes_;
    Vector sinks_;
    double last_correction_ = 0;
    double next_correction_ = HUGE_VAL;
    // The share of a correction that is taken, and the steps since the residual last fell well below its lowest.
    double damping_ = 1;
    double lowest_residual_ = HUGE_VAL;
    int idle_steps_ = 0;
};

// Throws InputError if the matrix shows that the case has no unique solution.
std::unique_ptr<Direct> make_direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher);

// The host's memory that it takes at least. It factors the matrix only if there is room for that too.
double direct_bytes(const Case& description);

}  // namespace fluxmarch
