// Stability limits on a 1-D periodic grid, from a scheme's weights and an integrator's coefficients.
#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "kernels/model/problem.hpp"

namespace fluxmarch {

// A face value, as weights of the cells from `first` on. Cell 0 is the one upwind of the face.
struct FaceWeights {
    int first;
    std::vector<double> weights;
    // Of the diffusive flux, as in Scheme.
    double third_difference = 0;
    // Whether a one-step scheme puts the mean of a cell's neighbours in its place, as Lax-Friedrichs does.
    bool averages_neighbours = false;
};

// A limited scheme gives the weights that it has where the field is smooth, and a one-step scheme those at a dt of 0.
FaceWeights face_weights(const Scheme& scheme);

// One axis of a periodic grid: its Courant and diffusion numbers for a step of 1.
struct AxisNumbers {
    double courant = 0;
    double diffusion = 0;
};

// From pi down. Long waves are sampled closely, since they set the weak limits.
std::vector<double> angles_that_set_limits();

// Of the mode that turns by `angle` from one cell to the next.
std::complex<double> eigenvalue(const FaceWeights& face, const AxisNumbers& axis, double angle);

// The power of the cells' width with which the error in space falls.
int order_in_space(const FaceWeights& face, bool convects, bool diffuses);

// What one step multiplies a mode by, where z is dt times the mode's eigenvalue.
std::complex<double> amplification(const Integrator& integrator, std::complex<double> z);

// What a sweep of a one-step scheme multiplies a mode by, as a polynomial in the Courant number.
using SweepFactor = std::array<std::complex<double>, 3>;
SweepFactor sweep_factor(const FaceWeights& face, double angle);

// The largest step under 16 at which the squares of all modes grow by nothing, to five digits, or 0 if there is none.
// grows(step, allowance) tells whether some square grows by more than the allowance.
double stability_limit(const std::function<bool(double step, double allowance)>& grows);

// The largest step at which none of these eigenvalues grows, to five digits, or 0 if no step is stable.
// They must be scaled so that it is under 16.
double stability_limit(const std::vector<std::complex<double>>& modes, const Integrator& integrator);

// The largest stable C + 2d at the cell Peclet number C / d, or 0 if no step is stable.
// Pure diffusion has a Peclet number of 0, and pure convection an infinite one.
double stability_limit(const FaceWeights& face, const Integrator& integrator, double cell_peclet);

}  // namespace fluxmarch
