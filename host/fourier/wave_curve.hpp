// How much one step damps each wave, and how fast it moves it.
#pragma once

#include <string>

#include "host/fourier/modes.hpp"

namespace fluxmarch {

struct WaveCurve {
    std::string scheme;
    IntegratorKind integrator;
    double cfl;
    AxisNumbers numbers{};
    // k h, up to pi, and the same along each axis.
    std::vector<double> wavenumbers{};
    std::vector<double> amplifications{};
    // Over the true speed; NaN without a flow.
    std::vector<double> phase_speeds{};

    static constexpr int waves = 128;

    // The modes are those of a step whose cfl is 1.
    static WaveCurve of(const std::string& scheme, const Modes& modes, IntegratorKind integrator, double cfl) {
        WaveCurve curve{scheme, integrator, cfl, {cfl * modes.summed().courant, cfl * modes.summed().diffusion}};
        double phase = 0;
        for (int wave = 1; wave <= waves; ++wave) {
            const double angle = M_PI * wave / waves;
            const std::complex<double> factor = modes.factor_at({{angle, angle, angle}}, integrator, cfl);
            // The branch nearest the last wave's. A wave that is wiped out has no phase.
            phase += std::remainder(-std::arg(factor) - phase, 2 * M_PI);
            curve.wavenumbers.push_back(angle);
            curve.amplifications.push_back(std::abs(factor));
            curve.phase_speeds.push_back(
                curve.numbers.courant > 0 && std::abs(factor) > 1e-12 ? phase / (curve.numbers.courant * angle) : NAN);
        }
        return curve;
    }
};

}  // namespace fluxmarch
