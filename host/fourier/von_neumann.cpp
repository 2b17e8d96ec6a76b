#include "host/fourier/von_neumann.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

using Complex = std::complex<double>;

// For C + 2d = 1.
std::vector<Complex> eigenvalues(const FaceWeights& face, double cell_peclet) {
    const double diffusion_number = 1 / (cell_peclet + 2);
    std::vector<Complex> values;
    for (const double angle : angles_that_set_limits()) {
        values.push_back(eigenvalue(face, {1 - 2 * diffusion_number, diffusion_number}, angle));
    }
    return values;
}

double largest_step(const std::function<bool(double, double)>& grows, double allowance) {
    double low = 0;
    double high = 16;
    while (high - low > 1e-6 * high) {
        const double middle = (low + high) / 2;
        (grows(middle, allowance) ? high : low) = middle;
    }
    return low;
}

FaceWeights convective_weights(const Scheme& scheme) {
    const double blend =
        scheme.convection == ConvectionKind::blended || scheme.convection == ConvectionKind::wide ? scheme.blend : 1;
    const double upwind = blend * scheme.curvature.upwind;
    const double downwind = blend * scheme.curvature.downwind;
    switch (scheme.convection) {
    case ConvectionKind::upwind:
        return {0, {1}};
    case ConvectionKind::lax_friedrichs:
        return {0, {1}, 0, true};
    case ConvectionKind::lax_wendroff:
        return {0, {0.5, 0.5}};
    case ConvectionKind::beam_warming:
        return {-1, {-0.5, 1.5}};
    case ConvectionKind::muscl:
        return {-1, {-0.25, 1, 0.25}};
    case ConvectionKind::weno5:
        return {-2, {2.0 / 60, -13.0 / 60, 47.0 / 60, 27.0 / 60, -3.0 / 60}};
    default:
        return {-1, {-upwind, 1 - blend / 2 + 2 * upwind - downwind, blend / 2 - upwind + 2 * downwind, -downwind}};
    }
}

}  // namespace

FaceWeights face_weights(const Scheme& scheme) {
    FaceWeights face = convective_weights(scheme);
    face.third_difference = scheme.third_difference;
    return face;
}

std::vector<double> angles_that_set_limits() {
    constexpr int modes = 192;
    std::vector<double> angles;
    for (int mode = modes; mode > 0; --mode) {
        angles.insert(angles.end(), {M_PI * (1.0 * mode / modes), M_PI * std::pow(1e-4, 1.0 * mode / modes)});
    }
    return angles;
}

Complex eigenvalue(const FaceWeights& face, const AxisNumbers& axis, double angle) {
    Complex face_value;
    int cell = face.first;
    for (const double weight : face.weights) {
        face_value += weight * std::polar(1.0, angle * cell++);
    }
    const double versine = 2 * std::pow(std::sin(angle / 2), 2);
    return -axis.courant * face_value * Complex(versine, std::sin(angle)) -
           2 * axis.diffusion * versine * (1 + 2 * face.third_difference * versine);
}

int order_in_space(const FaceWeights& face, bool convects, bool diffuses) {
    const auto order_of = [&](const AxisNumbers& axis) {
        const auto error = [&](double angle) {
            const Complex exact(-axis.diffusion * angle * angle, -axis.courant * angle);
            return std::abs(eigenvalue(face, axis, angle) / exact - 1.0);
        };
        return static_cast<int>(std::lround(std::log2(error(0.04) / error(0.02))));
    };
    return convects && diffuses ? std::min(order_of({1, 0}), order_of({0, 1}))
                                : order_of(convects ? AxisNumbers{1, 0} : AxisNumbers{0, 1});
}

Complex amplification(const Integrator& integrator, Complex z) {
    std::array<Complex, max_stages + 1> states{1.0};
    const auto count = static_cast<std::size_t>(integrator.stage_count);
    for (std::size_t number = 0; number < count; ++number) {
        const RungeKuttaStage& stage = integrator.stages[number];
        Complex change = stage.step * z * states[number];
        for (std::size_t earlier = 0; earlier < number; ++earlier) {
            change += stage.alpha[earlier] * (states[earlier] - states[number]);
        }
        states[number + 1] = states[number] + change;
    }
    return states[count];
}

double stability_limit(const FaceWeights& face, const Integrator& integrator, double cell_peclet) {
    return stability_limit(eigenvalues(face, cell_peclet), integrator);
}

double stability_limit(const std::vector<Complex>& modes, const Integrator& integrator) {
    return stability_limit([&](double step, double allowance) {
        return !std::all_of(modes.begin(), modes.end(), [&](Complex mode) {
            return std::norm(amplification(integrator, step * mode)) <= 1 + allowance;
        });
    });
}

// The face has P, and (1 - C) times what the scheme adds to it at a dt of 0.
SweepFactor sweep_factor(const FaceWeights& face, double angle) {
    if (face.averages_neighbours) {
        return {std::cos(angle), Complex(0, -std::sin(angle)), 0};
    }
    const Complex whole = eigenvalue(face, {1, 0}, angle);
    return {1, whole, eigenvalue({0, {1}}, {1, 0}, angle) - whole};
}

double stability_limit(const std::function<bool(double, double)>& grows) {
    const double limit = largest_step(grows, 1e-13);
    // Where no step is stable, what is found is only the step at which growth falls to the allowance.
    if (limit < 0.8 * largest_step(grows, 1e-10)) {
        return 0;
    }
    // Five digits, so that a limit of 1 is exactly 1.
    const double unit = std::pow(10, 4 - std::floor(std::log10(limit)));
    return std::round(limit * unit) / unit;
}

}  // namespace fluxmarch
