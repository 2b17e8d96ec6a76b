// The reference solver's side of the search for a steady state. Each field is a group of its own.
#pragma once

#include "host/reference/space.hpp"

namespace fluxmarch::reference {

class SteadySpace final : public SteadyView {
public:
    // `conserved` is the marcher's own.
    SteadySpace(const Case& description, Space& space, Fields& conserved)
        : case_(description), space_(space), conserved_(conserved), least_rates_(Values::filled(space.field_count)) {}

    std::vector<Residual> measure() override;
    void relax(double cfl, const std::vector<Poles>& poles) override;
    void read(CellQuantity quantity, double* values) override;
    void apply_two_point_scheme(double* values) override;

private:
    void evaluate();
    void copy_out(const Fields& fields, double* values) const;

    const Case& case_;
    Space& space_;
    Fields& conserved_;
    Values least_rates_;
    Fields residuals_;
    Fields rates_;
};

}  // namespace fluxmarch::reference
