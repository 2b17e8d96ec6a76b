// The loops of a CPU's split sweep that depend on the law.
#pragma once

#include "kernels/cartesian/frame_rows.hpp"
#include "kernels/cartesian/row_stage.hpp"
#include "kernels/cartesian/swept_cells.hpp"

namespace fluxmarch {

// The members of SweptCell, for a row of cells. A nonlinear law has only the first.
struct SweptRows {
    Real* step_over_mass;
    Real* before;
    Real* after;
    Real* dilution;

    SweptRows from(Index cell) const { return {step_over_mass + cell, before + cell, after + cell, dilution + cell}; }

    template <bool IsLinear>
    FLUXMARCH_INLINE SweptCell<Real> at(int cell) const {
        return IsLinear ? SweptCell<Real>{step_over_mass[cell], before[cell], after[cell], dilution[cell]}
                        : SweptCell<Real>{step_over_mass[cell]};
    }

    FLUXMARCH_INLINE void put(int cell, SweptCell<Real> swept) const {
        step_over_mass[cell] = swept.step_over_mass;
        before[cell] = swept.before;
        after[cell] = swept.after;
        dilution[cell] = swept.dilution;
    }
};

class PredictorRows : public Interface {
public:
    // Leaves the cells' states at their lower and upper faces, and tells whether all are known to be admissible. It
    // may overwrite `rises`, which lead from each centre to the upper face.
    virtual bool predict(const AxisRow& cells, Real step, Real* rises, const SweptRows& swept,
                         FaceStates<Real*> edges) const = 0;
    virtual void fill_centred_fluxes(const AxisRow& faces, const FaceStates<SweptRows>& swept, Real* fluxes) const = 0;
    // Adds them to the results, and books them. A cell counts with the mean of its two edges.
    virtual void add_cell_terms(const AxisRow& cells, const StageUpdate& update, FaceStates<const Real*> edges,
                                FaceStates<const Real*> fluxes) const = 0;
};

std::unique_ptr<PredictorRows> make_predictor_rows(const LawSetup<Real>& law, const OneStep& scheme);

}  // namespace fluxmarch
