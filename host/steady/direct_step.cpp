// How far the direct method goes along a correction: damped, accelerated, and clear of poles and false roots.
#include "host/steady/direct.hpp"

namespace fluxmarch {

bool Direct::advance() {
    Vector correction = solve_for_correction();
    if (correction.empty()) {
        return false;
    }
    const Vector sizes = largest_by_field(correction, cells_);
    rescale(sizes);
    const double gain = largest_scaled(sizes) / largest_scaled(last_corrections_);
    if (case_.scheme.limits_skew) {
        damp(correction);
    }
    if (!std::isfinite(gain) || gain < 0.05 || gain > 2 || !take_accelerated_step(correction)) {
        anderson_.forget();
        std::transform(q_.begin(), q_.end(), correction.begin(), correction.begin(), std::plus<>());
        move_to(std::move(correction));
    }
    // On a fine mesh a smooth error leaves less residual than round-off does, but it shows in the correction.
    for (int field = 0; field < fields_; ++field) {
        const double own_gain = sizes[field] / last_corrections_[field];
        const bool keeps_pace = own_gain < 0.05 && !is_nonlinear_;
        next_corrections_[field] = is_at_rest(residuals_) ? 0 : (keeps_pace ? own_gain : 1) * sizes[field];
    }
    last_corrections_ = sizes;
    return true;
}

// Where its limiter acts, a face of bounded diffusion conducts several times what the matrix says, and whole
// corrections would go round in circles.
void Direct::damp(Vector& correction) {
    constexpr int most_idle_steps = 15;
    if (residual() < 0.9 * lowest_residual_) {
        lowest_residual_ = residual();
        idle_steps_ = 0;
    } else if (++idle_steps_ > most_idle_steps) {
        idle_steps_ = 0;
        damping_ = std::max(damping_ / 2, 0.1);
        anderson_.forget();
    }
    for (double& change : correction) {
        change *= damping_;
    }
}

void Direct::stop_short_of_poles(Vector& next) {
    constexpr double share_left = 0.1;
    const auto limit = [&](double pole, double q) {
        return std::isfinite(pole) ? pole + share_left * (q - pole) : pole;
    };
    for (Id cell = 0; cell < q_.count(); ++cell) {
        const double lowest = limit(poles_.data()[cell / cells_].below, q_[cell]);
        const double highest = limit(poles_.data()[cell / cells_].above, q_[cell]);
        if (next[cell] < lowest || next[cell] > highest) {
            next[cell] = next[cell] < lowest ? lowest : highest;
            anderson_.forget();
        }
    }
}

// A reaction such as A B has further roots with both fields negative, into which a long step may fall. The answer may
// yet be negative, so the signs are let go once the steps have become short.
void Direct::keep_signs(Vector& next) {
    if (steps_with_signs_ == 0 || std::count(is_reactant_.begin(), is_reactant_.end(), 1) == 0) {
        return;
    }
    bool is_short = true;
    for (Id row = 0; row < q_.count(); ++row) {
        if (is_reactant_[row / cells_] != 0) {
            next[row] = next[row] < 0 ? 0.1 * q_[row] : next[row];
            is_short =
                is_short && std::abs(next[row] - q_[row]) <= 1e-5 * size_of_field(residuals_.data()[row / cells_]);
        }
    }
    steps_with_signs_ = is_short ? 0 : steps_with_signs_ - 1;
}

// Far from a nonlinear answer the corrections may hardly change from step to step, and their mix leads anywhere.
bool Direct::take_accelerated_step(const Vector& correction) {
    Vector next = scaled(anderson_.next(scaled(q_, -1), scaled(correction, -1)), 1);
    stop_short_of_poles(next);
    keep_signs(next);
    const Residuals before = residuals_;
    const double allowed = 2 * residual();
    write(next);
    if (is_nonlinear_ && !(residual() <= allowed)) {
        residuals_ = before;
        return false;
    }
    q_ = std::move(next);
    return true;
}

// A nonlinear step that overshoots by far is halved.
void Direct::move_to(Vector next) {
    stop_short_of_poles(next);
    keep_signs(next);
    const double allowed = 100 * residual();
    for (int halvings = is_nonlinear_ ? 60 : 0;; --halvings) {
        write(next);
        if (residual() <= allowed || halvings == 0) {
            break;
        }
        std::transform(q_.begin(), q_.end(), next.begin(), next.begin(),
                       [](double a, double b) { return (a + b) / 2; });
    }
    q_ = std::move(next);
}

}  // namespace fluxmarch
