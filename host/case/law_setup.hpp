// What a law needs to run in the host's memory.
#pragma once

#include <utility>

#include "host/case/equation.hpp"
#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"

namespace fluxmarch {

// It must outlive the laws that are made from it.
class HostLawSetup {
public:
    HostLawSetup(const Equation& equation, int dimension, const Scheme& scheme = {})
        : formulas_(std::make_unique<FluxFormulas<double>>(
              FluxFormulas<double>::of(equation.flux_program, equation.group_size(),
                                       [this](auto entries) {
                                           const auto copy = std::make_shared<decltype(entries)>(std::move(entries));
                                           kept_.push_back(copy);
                                           return copy->data();
                                       }))),
          setup_{equation.row,    dimension,      equation.group_size(), equation.parameters,
                 formulas_.get(), scheme.riemann, equation.has_forces,   scheme.is_in_waves} {}

    const LawSetup<double>& setup() const { return setup_; }

    std::vector<double> take_flux_fault() const {
        FluxFault<double>& fault = *formulas_->fault;
        return {fault.state.items, fault.state.items + (std::exchange(fault.is_noted, 0) != 0 ? setup_.fields : 0)};
    }

private:
    std::vector<std::shared_ptr<void>> kept_;
    std::unique_ptr<FluxFormulas<double>> formulas_;
    LawSetup<double> setup_;
};

}  // namespace fluxmarch
