// The Fourier modes of a periodic grid in 1-D to 3-D, with coefficients that are the same everywhere.
#pragma once

#include "host/fourier/von_neumann.hpp"

namespace fluxmarch {

struct Modes {
    FaceWeights face;
    // Only those along which something moves or diffuses.
    std::vector<AxisNumbers> axes;
    // The rate at which a source damps q, and the one at which it changes q either way.
    double sink = 0;
    double stiffness = 0;

    AxisNumbers summed() const;
    // The cfl of a step of 1.
    double rate() const { return summed().courant + 2 * summed().diffusion + stiffness; }

    std::complex<double> eigenvalue_at(const Point& angles) const;
    // What a step of this length multiplies a mode by.
    std::complex<double> factor_at(const Point& angles, IntegratorKind integrator, double step) const;
    // At `count` angles from 0 to pi along the first axis, and both ways round along the others.
    std::vector<Point> lattice(int count) const;
    // The longest stable step, or 0.
    double longest_step(IntegratorKind integrator) const;
};

}  // namespace fluxmarch
