// Marches in pseudo-time, with each cell's own step.
#pragma once

#include "host/march/cfl_policy.hpp"
#include "host/steady/iteration.hpp"

namespace fluxmarch {

class PseudoTime final : public Iteration {
public:
    PseudoTime(const Case& description, Marcher& marcher)
        : case_(description),
          view_(marcher.steady()),
          cfl_(CflPolicy(description, marcher.rates()).cfl(marcher.rates())) {}

    bool advance() override {
        view_.relax(cfl_);
        return true;
    }

    Residual measure() override { return view_.measure(); }
    Index stride() const override { return 32; }

    // The residual of a front does not fall before the front has crossed the mesh.
    Index patience() const override {
        const Triple<Index>& cells = case_.box.cells;
        return 2000 + (case_.mesh ? 4 * case_.cell_count() : 50 * (cells[0] + cells[1] + cells[2]));
    }

private:
    const Case& case_;
    SteadyView& view_;
    double cfl_;
};

}  // namespace fluxmarch
