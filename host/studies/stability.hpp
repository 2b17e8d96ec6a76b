// Predicts the limit on cfl, and measures it.
#pragma once

#include "host/fourier/wave_curve.hpp"
#include "host/stability/boundedness.hpp"
#include "host/stability/disturbance.hpp"
#include "host/stability/prediction.hpp"

namespace fluxmarch {

struct StabilityRequest {
    BackendRequest backend;
    // Every scheme with every integrator.
    bool tabulates = false;
    // The plane of Courant and diffusion numbers.
    bool maps = false;
    Progress progress;
    // To set side by side, as after --schemes.
    Names schemes{};
};

struct Pairing {
    // Of a row of diffusion, as "central diffusion".
    std::string scheme;
    IntegratorKind integrator;
    Prediction prediction;
    Limit measured;
};

// From the origin of the plane, with limits in C + 2d.
struct Ray {
    // For a cfl of 1.
    AxisNumbers direction;
    double predicted = 0;
    bool is_safe_bound = false;
    std::optional<Limit> measured;
};

struct StabilityStudy {
    Engine engine;
    // Of the copy that was studied.
    Index cells = 0;
    // Of the case itself at its start: what turns a cfl into dt, C and d.
    Rates rates;
    Prediction prediction;
    Measurement measurement;
    std::optional<Limit> bounded;
    Names notes;
    std::vector<Pairing> pairings;
    std::vector<Ray> rays;
    // The schemes that were asked for.
    std::vector<Pairing> compared;
    // Of those at one cfl, or else of the case's own at several. rkl2 has none.
    std::vector<WaveCurve> curves;
};

// Throws InputError and Interrupted.
StabilityStudy study_stability(const Case& description, const StabilityRequest& request, Warnings& warnings);

}  // namespace fluxmarch
