// The rates that limit the step on an unstructured mesh.
#pragma once

#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/sized_steps.hpp"

namespace fluxmarch {

class MeshRateKernels : public RateKernels<MeshMedium> {
public:
    // As scan, with no wait for the device.
    virtual void record(const MeshMedium& medium, const RecordRates& finish) const = 0;
};

std::unique_ptr<MeshRateKernels> make_mesh_rate_kernels(const Executor& executor, const LawSetup<Real>& law);

}  // namespace fluxmarch
