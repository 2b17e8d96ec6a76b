#include "host/march/von_neumann.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

using Complex = std::complex<double>;

// Eigenvalues for C + 2d = 1. Long waves are sampled closely, since they set the weak limits.
std::vector<Complex> eigenvalues(const FaceWeights& face, double cell_peclet) {
    constexpr int modes = 192;
    const double diffusion_number = 1 / (cell_peclet + 2);
    const double courant = 1 - 2 * diffusion_number;
    std::vector<Complex> values;
    for (int mode = modes; mode > 0; --mode) {
        for (const double fraction : {1.0 * mode / modes, std::pow(1e-4, 1.0 * mode / modes)}) {
            const double angle = M_PI * fraction;
            Complex face_value;
            int cell = face.first;
            for (const double weight : face.weights) {
                face_value += weight * std::polar(1.0, angle * cell++);
            }
            const double versine = 2 * std::pow(std::sin(angle / 2), 2);
            values.push_back(-courant * face_value * Complex(versine, std::sin(angle)) -
                             2 * diffusion_number * versine * (1 + 2 * face.third_difference * versine));
        }
    }
    return values;
}

// The largest step at which no mode's square grows by more than `growth`.
double largest_step(const std::vector<Complex>& modes, const Integrator& integrator, double growth) {
    const auto is_stable = [&](double step) {
        return std::all_of(modes.begin(), modes.end(), [&](Complex mode) {
            return std::norm(amplification(integrator, step * mode)) <= 1 + growth;
        });
    };
    double low = 0;
    double high = 16;
    while (high - low > 1e-6 * high) {
        const double middle = (low + high) / 2;
        (is_stable(middle) ? low : high) = middle;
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

Complex amplification(const Integrator& integrator, Complex z) {
    std::array<Complex, max_stages + 1> states{1.0};
    const auto count = static_cast<std::size_t>(integrator.stage_count);
    for (std::size_t number = 0; number < count; ++number) {
        const RungeKuttaStage& stage = integrator.stages[number];
        Complex change = stage.step * z * states[number];
        for (std::size_t earlier = 0; earlier < number; ++earlier) {
            change += stage.pull[earlier] * (states[earlier] - states[number]);
        }
        states[number + 1] = states[number] + change;
    }
    return states[count];
}

double stability_limit(const FaceWeights& face, const Integrator& integrator, double cell_peclet) {
    const std::vector<Complex> modes = eigenvalues(face, cell_peclet);
    const double limit = largest_step(modes, integrator, 1e-13);
    // Where no step is stable, what is found is only the step at which growth falls to the allowance.
    if (limit < 0.8 * largest_step(modes, integrator, 1e-10)) {
        return 0;
    }
    // Five digits, so that a limit of 1 is exactly 1.
    const double unit = std::pow(10, 4 - std::floor(std::log10(limit)));
    return std::round(limit * unit) / unit;
}

}  // namespace fluxmarch
