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

    Residuals measure() override { return view_.measure(); }
    Index stride() const override { return 32; }

    // The residual of a front does not fall before the front has crossed the mesh.
    Index patience() const override {
        const Triple<Index>& cells = case_.box.cells;
        return 2000 + (case_.mesh ? 4 * case_.cell_count() : 50 * (cells[0] + cells[1] + cells[2]));
    }

    Vector changes_to_come(const Residuals& residuals, Index step) override;
    std::string review(Index step, const Vector& spans, Warnings& warnings) override;
    void keep(Archive& archive) override;

private:
    bool is_worth_a_direct_step(Index step) const;

    const Case& case_;
    Marcher& marcher_;
    SteadyView& view_;
    double epsilon_;
    double cfl_;
    std::vector<Poles> poles_;

    // The fields at an earlier step, and their largest changes in the stretch of steps that led there.
    Vector earlier_q_;
    Index earlier_step_ = 0;
    Vector last_changes_;
};

}  // namespace fluxmarch
