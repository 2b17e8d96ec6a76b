#include "host/steady/residual_watch.hpp"

#include <algorithm>

#include "host/steady/coupling.hpp"

namespace fluxmarch {

ResidualWatch::ResidualWatch(const Case& description, const Residuals& first, double epsilon, Index patience)
    : tolerance_(description.steady->tolerance), epsilon_(epsilon), patience_(patience) {
    double largest = 0;
    for (const Residual& residual : first) {
        largest = std::max(largest, residual.absolute);
    }
    for (const Residual& own : first) {
        const bool is_driven = depends_on_others(description.equation, fields_.count());
        // The fields that drive it may have quite other units.
        const double most_allowed = is_driven ? 1e40 * largest : 1e12 * own.absolute;
        fields_.push_back({is_driven, own, own.absolute, most_allowed, own.absolute, own.local});
    }
}

double ResidualWatch::relative(const Residuals& residuals) const {
    double largest = 0;
    for (int field = 0; field < fields_.count(); ++field) {
        const Residual& residual = residuals.data()[field];
        double share = fields_[field].relative(residual);
        // One direct step may solve a driven field before it has had any residual but round-off.
        if (fields_[field].is_driven && is_round_off(residual) && residual.gross > 0) {
            share = std::min(share, residual.absolute / residual.gross);
        }
        largest = std::max(share, largest);
    }
    return largest;
}

Vector ResidualWatch::spans(const Residuals& residuals) const {
    Vector spans;
    for (const Residual& residual : residuals) {
        const Residual& first = fields_[spans.count()].first_guess;
        spans.push_back(std::max(residual.highest, first.highest) - std::min(residual.lowest, first.lowest));
    }
    return spans;
}

void ResidualWatch::Field::note_progress(const Residual& residual, Index step) {
    if (is_driven) {
        first_guess.lowest = std::min(first_guess.lowest, residual.lowest);
        first_guess.highest = std::max(first_guess.highest, residual.highest);
        if (residual.absolute > first) {
            first = lowest = residual.absolute;
            lowest_local = residual.local;
        }
    }
    for (const auto& [value, low] : {std::pair(residual.absolute, &lowest), std::pair(residual.local, &lowest_local)}) {
        if (value < 0.999 * *low) {
            *low = value;
            step_of_lowest = step;
        }
    }
}

// How far the field may still move and count as steady. Empty while its residual is too large.
std::optional<double> ResidualWatch::change_allowed(const Field& field, const Residual& residual, Index step,
                                                    bool has_stalled) const {
    const double relative = field.relative(residual);
    const bool has_levelled = step - field.step_of_lowest > step / 10;
    // A field that grows without end makes any residual look like round-off.
    const bool has_fallen = field.is_driven || is_round_off(field.first_guess) || relative < 0.5;
    if (relative > tolerance_ && !(is_round_off(residual) && has_fallen && has_levelled)) {
        return std::nullopt;
    }
    // An answer of 0 has no range, and is reached when the first guess is gone.
    const double size = size_of_field(residual);
    if (size <= epsilon_ * epsilon_ * size_of_field(field.first_guess) && relative <= epsilon_) {
        return HUGE_VAL;
    }
    // A few cells, or a poor first guess, can rule that sum. So each cell must be at rest too, as far as round-off or a
    // flickering limiter lets it.
    const double allowed =
        std::max((has_stalled ? std::sqrt(tolerance_) : tolerance_) * (residual.highest - residual.lowest),
                 (has_levelled ? 1024 : 16) * epsilon_ * size);
    return residual.local <= allowed ? std::optional(allowed) : std::nullopt;
}

ResidualWatch::Verdict ResidualWatch::judge(const Residuals& residuals, Index step, Iteration& iteration) {
    for (int field = 0; field < fields_.count(); ++field) {
        if (!(residuals.data()[field].absolute <= fields_[field].most_allowed)) {
            return Verdict::diverged;
        }
    }
    Index last_progress = 0;
    for (int field = 0; field < fields_.count(); ++field) {
        fields_[field].note_progress(residuals.data()[field], step);
        last_progress = std::max(last_progress, fields_[field].step_of_lowest);
    }
    const bool has_stalled = step - last_progress > std::max(patience_, last_progress);
    const Verdict unfinished = has_stalled ? Verdict::stalled : Verdict::going;
    Vector allowed;
    for (int field = 0; field < fields_.count(); ++field) {
        const std::optional<double> change = change_allowed(fields_[field], residuals.data()[field], step, has_stalled);
        if (!change) {
            return unfinished;
        }
        allowed.push_back(*change);
    }
    const Vector to_come = iteration.changes_to_come(residuals, step);
    return std::equal(to_come.begin(), to_come.end(), allowed.begin(), std::less_equal<>()) ? Verdict::converged
                                                                                            : unfinished;
}

void ResidualWatch::keep(Archive& archive) {
    for (Field& field : fields_) {
        archive("residual/first", field.first);
        archive("residual/lowest", field.lowest);
        archive("residual/step_of_lowest", field.step_of_lowest);
        if (!archive.is_loading || archive.has("residual/lowest_local")) {
            archive("residual/lowest_local", field.lowest_local);
        }
        if (field.is_driven) {
            archive("residual/extremes", field.first_guess.lowest);
            archive("residual/extremes", field.first_guess.highest);
        }
    }
}

}  // namespace fluxmarch
