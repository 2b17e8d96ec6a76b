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
    // Throws InputError if the matrix shows that the case has no unique solution.
    Direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher);

    bool advance() override;
    Residual measure() override { return residual_; }
    Index stride() const override { return 1; }
    Index patience() const override { return 200; }
    bool is_polished() const override { return is_polished_; }

    // At the present state, with the deferred corrections in its right-hand side.
    LinearSystem system();

private:
    void evaluate();
    void assemble();
    void mend_singular_parts();
    void factor();
    void move_to(Vector next);

    const Case& case_;
    Marcher& marcher_;
    SteadyView& view_;
    Vector volumes_;
    SparseMatrix matrix_;
    List<Id> colours_;
    LinearSolver solver_;
    Anderson anderson_;

    Vector q_;
    Residual residual_;
    // For each cell: its residual, and the part of aP that is not from fluxes, both times its volume.
    Vector imbalances_;
    Vector sinks_;
    double last_correction_ = 0;
    bool is_polished_ = false;
};

// The host's memory that it takes at least. It factors the matrix only if there is room for that too.
double direct_bytes(const Case& description);

}  // namespace fluxmarch
