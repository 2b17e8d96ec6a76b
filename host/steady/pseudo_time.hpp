// Marches in pseudo-time, with each cell's own step.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/iteration.hpp"
#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {

class PseudoTime final : public Iteration {
public:
    // `epsilon` is the marcher's round-off.
    PseudoTime(const Case& description, Marcher& marcher, double epsilon);

    bool advance() override {
        view_.relax(cfl_, poles_);
        return true;
    }

    Residual measure() override { return view_.measure(); }
    Index stride() const override { return 32; }

    // The residual of a front does not fall before the front has crossed the mesh.
    Index patience() const override {
        const Triple<Index>& cells = case_.box.cells;
        return 2000 + (case_.mesh ? 4 * case_.cell_count() : 50 * (cells[0] + cells[1] + cells[2]));
    }

    double change_to_come(const Residual& residual, Index step) override;
    std::string review(Index step, double span, Warnings& warnings) override;
    void keep(Archive& archive) override;

private:
    bool is_worth_a_direct_step(Index step) const;

    const Case& case_;
    Marcher& marcher_;
    SteadyView& view_;
    double epsilon_;
    double cfl_;
    Poles poles_;

    // The field at an earlier step, and its largest change in the stretch of steps that led there.
    Vector earlier_q_;
    Index earlier_step_ = 0;
    double last_change_ = HUGE_VAL;
};

}  // namespace fluxmarch
