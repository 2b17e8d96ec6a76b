// The wave speeds of a system: the eigenvalues of a small flux Jacobian.
#pragma once

#include <complex>
#include <vector>

namespace fluxmarch {

using Jacobian = std::vector<std::vector<double>>;

// Each is 0 if round-off in the matrix could explain it. For a defective one, that is far more than round-off itself.
struct SpeedExcess {
    // The largest |eigenvalue|, if it is over the bound.
    double speed = 0;
    // The eigenvalue that is farthest from real.
    std::complex<double> complex_speed = 0;
};

SpeedExcess speeds_beyond(const Jacobian& jacobian, double bound);

}  // namespace fluxmarch
