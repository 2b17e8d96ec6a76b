// Each step solves the two-point system for the correction that the march's own residual calls for. All that the
// matrix leaves out is thus a deferred correction, and both methods have the same steady state. The unknowns
// run field after field.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/anderson.hpp"
#include "host/steady/coupling.hpp"
#include "host/steady/iteration.hpp"
#include "host/steady/linear_solver.hpp"

namespace fluxmarch {

class Direct final : public Iteration {
public:
    // `epsilon` is the marcher's round-off.
    Direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher, double epsilon);

    // Says in which cells nothing sets the level of a field, if the equation is linear and there are any.
    std::string floating_part() const;

    struct Preview {
        double largest_change;
        double range_of_q;
    };
    // What a step would bring to each field, without taking it.
    List<Preview> preview_step();

    bool advance() override;
    Residuals measure() override { return residuals_; }
    Index stride() const override { return 1; }
    Index patience() const override { return 200; }
    Vector changes_to_come(const Residuals& /*residuals*/, Index /*step*/) override { return next_corrections_; }
    std::string review(Index step, const Vector& spans, Warnings& warnings) override;

    // At the present state, with the deferred corrections in its right-hand side.
    LinearSystem system() override;

private:
    void evaluate();
    void write(const Vector& q);
    void assemble();
    void add_coupled_sources();
    void mend_singular_parts();
    void factor();
    // Empty if the matrix is singular.
    Vector solve_for_correction();
    void keep_resting_fields(Vector& correction) const;
    void rescale(const Vector& changes);
    // With each field multiplied by its scale to this power.
    Vector scaled(Vector values, int power) const;
    double largest_scaled(const Vector& of_fields) const;
    // The sum over all fields, each over its scale.
    double residual() const;
    void review_signs(Warnings& warnings) const;
    void damp(Vector& correction);
    void stop_short_of_poles(Vector& next);
    void keep_signs(Vector& next);
    bool take_accelerated_step(const Vector& correction);
    void move_to(Vector next);

    const Case& case_;
    Marcher& marcher_;
    SteadyView& view_;
    double epsilon_;
    Id cells_;
    int fields_;
    SourceJacobian jacobian_;
    bool is_nonlinear_;
    std::vector<Poles> poles_;
    SparseMatrix matrix_;
    List<Id> colours_;
    LinearSolver solver_;
    bool must_factor_ = true;
    Anderson anderson_;
    // Powers of 2 near each field's size over the largest, so that no field is lost beside another.
    Vector scales_;

    Vector q_;
    Residuals residuals_;
    // For each unknown, its cell's volume, and these times that: its residual, the size of the terms in aP, and the
    // part of aP that is not from fluxes.
    Vector volumes_;
    Vector imbalances_;
    Vector sizes_;
    Vector sinks_;
    // The largest of each field.
    Vector last_corrections_;
    Vector next_corrections_;
    // The fields that start with no negative value and react with others, and the steps for which they must stay so.
    List<char> is_reactant_;
    int steps_with_signs_ = 40;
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
