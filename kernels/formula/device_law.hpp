// Keeps what a problem's law needs on the device: the formulas of its flux, if it has any.
#pragma once

#include "kernels/model/problem.hpp"
#include "kernels/numerics/equations/law.hpp"
#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

class DeviceLaw {
public:
    DeviceLaw(const Executor& executor, const Problem& problem)
        : setup_{problem.equation_row,   problem.box.dimension, problem.group_size(),      problem.parameters, nullptr,
                 problem.scheme.riemann, problem.has_forces,    problem.scheme.is_in_waves} {
        if (!problem.equation.is_formula) {
            return;
        }
        const auto keep = [&](const auto& entries) {
            using Entry = typename std::decay_t<decltype(entries)>::value_type;
            const auto copy = std::make_shared<DeviceArray<Entry>>(executor, "flux formulas", entries);
            kept_.push_back(copy);
            return copy->data();
        };
        const std::vector formulas{FluxFormulas<Real>::of(problem.flux_program, setup_.fields, keep)};
        fault_ = formulas.front().fault;
        setup_.formulas = keep(formulas);
    }

    const LawSetup<Real>& setup() const { return setup_; }

    // As in Marcher.
    std::vector<double> take_flux_fault() const {
        FluxFault<Real> fault{};
        if (fault_ != nullptr) {
            const FluxFault<Real> none{};
            copy_bytes_to_host(&fault, fault_, sizeof(fault));
            copy_bytes_to_device(fault_, &none, sizeof(none));
        }
        return {fault.state.items, fault.state.items + (fault.is_noted != 0 ? setup_.fields : 0)};
    }

private:
    LawSetup<Real> setup_;
    std::vector<std::shared_ptr<void>> kept_;
    FluxFault<Real>* fault_ = nullptr;
};

}  // namespace fluxmarch
