// The reference solver's side of the search for a steady state.
#pragma once

#include "host/reference/space.hpp"

namespace fluxmarch::reference {

class SteadySpace final : public SteadyView {
public:
    // `amounts` is the marcher's density * q.
    SteadySpace(const Case& description, Space& space, Values& amounts);

    Residual measure() override;
    void relax(double cfl, const Poles& poles) override;
    void read(CellQuantity quantity, double* values) override;
    void apply_two_point_scheme(double* values) override;

private:
    void evaluate();
    Values gathered(const double* values) const;
    void scatter(const Values& field, double* values) const;

    const Case& case_;
    Space& space_;
    Values& amounts_;
    const Values& volumes_;
    bool rates_change_;
    double least_rate_ = 0;
    Values residuals_;
    Values rates_;
};

}  // namespace fluxmarch::reference
