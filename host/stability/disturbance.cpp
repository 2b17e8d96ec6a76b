#include "host/stability/disturbance.hpp"

#include <map>
#include <random>

#include <fmt/format.h>

#include "host/problem/field_blocks.hpp"
#include "host/problem/observations.hpp"
#include "host/stability/disturbance_law.hpp"
#include "host/stability/growth_record.hpp"
#include "host/stability/trial_stepper.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {
namespace {

// Fewer would miss the weak limits.
constexpr Index steps_of_a_trial = 10'000;
constexpr Index most_steps_between_looks = 50;
constexpr double most_amplification = 1e6;
// Of the field's magnitude: small enough to obey the linearised law, and far above round-off.
constexpr double linear_size = 1e-9;
// A limiter may amplify a disturbance until it clips it. From this size on, only a blow-up amplifies it a millionfold.
constexpr double size_under_limiter = 1e-5;

// No norm of a system's disturbance is bound to fall: shocks shift and shear layers roll up at any step. So it counts
// only once it has grown to this size.
constexpr double harmful_size_in_system = 1e-2;

// All fields, one after the other, each in its own unit.
using State = std::vector<double>;

// Nothing tells the scales of its fields, or keeps them from dying away.
bool is_system_without_scales(const Case& description) {
    return description.equation.info.is_system && !description.equation.has_velocity();
}

// A field that starts at 0 shows its size once the others have fed it.
std::vector<FieldStatistics> ranges_of_first_steps(Marcher& marcher) {
    std::vector<FieldStatistics> fields = marcher.statistics();
    double time = 0;
    for (int step = 0; step < 50 && std::isnormal(marcher.rates().total); ++step) {
        const double dt = 0.2 / marcher.rates().total;
        marcher.step({dt, time += dt});
    }
    const std::vector<FieldStatistics> later = marcher.statistics();
    for (std::size_t field = 0; field < fields.size(); ++field) {
        fields[field].min = std::fmin(fields[field].min, later[field].min);
        fields[field].max = std::fmax(fields[field].max, later[field].max);
    }
    marcher.restore();
    return fields;
}

// Species, and the fields of a primitive form, may be of quite different sizes.
std::vector<double> units_of_fields(const Simulation& simulation) {
    const Case& description = simulation.description;
    std::vector<double> units(description.fields.size(), 1);
    if (description.equation.info.has_primitive_form || description.equation.has_species() ||
        is_system_without_scales(description)) {
        const std::vector<FieldStatistics> fields = is_system_without_scales(description)
                                                        ? ranges_of_first_steps(*simulation.marcher)
                                                        : simulation.marcher->statistics();
        for (std::size_t field = 0; field < units.size(); ++field) {
            const double size = description.equation.is_velocity(static_cast<int>(field), description.box.dimension)
                                    ? largest_wave_speed(description, fields)
                                    : std::max(fields[field].max, -fields[field].min);
            units[field] = size > 0 ? size : 1;
        }
    }
    return units;
}

// A linear case marches the disturbance alone. Any other marches the field twice, with it and without.
class Disturber {
public:
    // `is_held` says that the scheme may amplify a disturbance and then clip it, as a limiter does.
    Disturber(const StudyCase& study_case, const Progress& progress, bool is_held = false)
        : law_(law_of_disturbance(study_case.description)),
          leader_(set_up_for_trials(law_, study_case.backend)),
          stepper_(leader_, progress),
          units_(units_of_fields(leader_)),
          may_grow_large_(is_held || law_.equation.info.is_system ||
                          (has_limiter(law_) && !law_.equation.is_nonlinear())),
          relative_size_(may_grow_large_ ? size_under_limiter : linear_size),
          noise_(law_.fields.size() * static_cast<std::size_t>(law_.cell_count())),
          field_(noise_.size()),
          suspect_(noise_.size()) {
        if (!is_linear(law_)) {
            twin_.emplace(set_up_for_trials(law_, study_case.backend));
        }
        // The engine's numbers are the same in every library, and a distribution's are not.
        std::mt19937 engine(1);
        double measure = 0;
        for (std::size_t entry = 0; entry < noise_.size(); ++entry) {
            noise_[entry] = std::ldexp(static_cast<double>(engine()), -31) - 1;
            const Index cell = static_cast<Index>(entry) % law_.cell_count();
            weights_.push_back(law_.volume(cell) * law_.equation.density.expression({law_.centre(cell)}));
            measure += weights_.back();
        }
        for (double& weight : weights_) {
            weight /= measure;
        }
    }

    Rates first_rates() const {
        leader_.marcher->restore();
        return leader_.marcher->rates();
    }

    Trial trial(double cfl) {
        stepper_.start(fmt::format("cfl {:.4g}", cfl), cfl, steps_of_a_trial);
        disturbed().restore();
        look();
        plant(seed());
        GrowthRecord record;
        GrowthRecord spread;
        bool has_burst = false;
        for (Index stride = 1; !stepper_.is_finished() && !has_burst && !has_died(record);) {
            const bool moves = stepper_.advance(stride, twin_ ? &disturbed() : nullptr);
            const double old_span = disturbed_span_;
            const double gain = follow();
            has_burst = law_.equation.info.is_system
                            ? !moves || !std::isfinite(gain) || size_ > harmful_size_in_system * magnitude_
                            : !(record.total() + gain < std::log(most_amplification));
            if (!moves && !has_burst) {
                break;
            }
            record.add(stepper_.steps(), std::isfinite(gain) ? gain : std::log(most_amplification));
            spread.add(stepper_.steps(), std::log(disturbed_span_ / old_span));
            stride = std::abs(gain) < 1 ? std::min(2 * stride, most_steps_between_looks) : (stride + 1) / 2;
        }
        double growth = record.growth_over_second_half();
        if (may_grow_large_ && !has_burst && !law_.equation.info.is_system) {
            // A limiter reshuffles the field within its bounds, which is no instability.
            growth = std::min(growth, spread.growth_over_second_half());
        }
        const bool is_stable = !has_burst && (growth <= most_stable_growth || law_.equation.info.is_system);
        if (!is_stable && std::isnormal(size_of(disturbance_))) {
            suspect_ = scaled_to(disturbance_, 1);
        }
        return {cfl, growth, is_stable};
    }

private:
    Marcher& disturbed() const { return *(twin_ ? *twin_ : leader_).marcher; }

    // Round-off alone would have woken any mode that grows.
    bool has_died(const GrowthRecord& record) const {
        return twin_ ? magnitude_ < 1e-200 : record.total() < std::log(1e-40);
    }

    // Noise, and the mode that last grew. Near a weak limit, noise alone would hide that one among those that decay.
    State seed() const {
        State sum = noise_;
        std::transform(sum.begin(), sum.end(), suspect_.begin(), sum.begin(),
                       [](double noise, double mode) { return noise + 4 * mode; });
        return sum;
    }

    State state_of(Marcher& marcher) const {
        State state;
        for (std::size_t field = 0; field < law_.fields.size(); ++field) {
            for (const double value : read_cells(marcher, field, 0, law_.cell_count())) {
                state.push_back(value / units_[field]);
            }
        }
        return state;
    }

    // The norm that the law itself cannot make grow: L1 for a nonlinear one, and else L2.
    double size_of(const State& disturbance) const {
        const bool takes_l1 = law_.equation.is_nonlinear();
        double sum = 0;
        for (std::size_t entry = 0; entry < disturbance.size(); ++entry) {
            const double value = std::abs(disturbance[entry]) / magnitude_;
            sum += weights_[entry] * (takes_l1 ? value : value * value);
        }
        return magnitude_ * (takes_l1 ? sum : std::sqrt(sum));
    }

    State scaled_to(State shape, double size) const {
        const double old_size = size_of(shape);
        for (double& value : shape) {
            value = value / old_size * size;
        }
        return shape;
    }

    void look() {
        if (twin_) {
            field_ = state_of(*leader_.marcher);
            const auto [lowest, highest] = std::minmax_element(field_.begin(), field_.end());
            is_never_negative_ = *lowest >= 0;
            magnitude_ = std::max(-*lowest, *highest) > 0 ? std::max(-*lowest, *highest) : 1;
            magnitude_ = is_system_without_scales(law_) ? std::max(magnitude_, 1.0) : magnitude_;
        }
        disturbance_ = state_of(disturbed());
        Range disturbed_range;
        disturbed_range.add_all(disturbance_);
        disturbed_span_ = std::max(disturbed_range.span(), 1e-14 * magnitude_);
        std::transform(disturbance_.begin(), disturbance_.end(), field_.begin(), disturbance_.begin(), std::minus<>());
    }

    void plant(const State& shape) {
        State state = scaled_to(shape, relative_size_ * magnitude_);
        // A diffusivity such as sqrt(q) has no value below zero.
        const bool keeps_sign = is_never_negative_ && variables_of(law_.equation.diffusivities).has(Op::q);
        for (std::size_t entry = 0; entry < state.size(); ++entry) {
            const std::size_t field = entry / static_cast<std::size_t>(law_.cell_count());
            const bool stays_positive = law_.equation.info.fields[field].sign != Sign::any;
            const double room = stays_positive ? std::abs(field_[entry]) / 100 : HUGE_VAL;
            const double value = field_[entry] + std::clamp(state[entry], -room, room);
            state[entry] = units_[field] * (keeps_sign ? std::abs(value) : value);
        }
        for (std::size_t field = 0; field < law_.fields.size(); ++field) {
            disturbed().write(static_cast<int>(field), state.data() + static_cast<Index>(field) * law_.cell_count());
        }
        look();
        size_ = size_of(disturbance_);
    }

    // Gives the logarithm of the growth since the last look, and keeps the disturbance near its first size.
    double follow() {
        look();
        const double size = size_of(disturbance_);
        const double round_off = (twin_ ? 1e-14 : 1e-100) * magnitude_;
        const double gain = std::log(size < round_off ? std::min(round_off / size_, 1.0) : size / size_);
        const double wanted = relative_size_ * magnitude_;
        size_ = size;
        if (size < round_off) {
            plant(noise_);
        } else if (size < wanted / 8 || (size > 8 * wanted && !may_grow_large_)) {
            plant(disturbance_);
        }
        return gain;
    }

    Case law_;
    Simulation leader_;
    std::optional<Simulation> twin_;
    TrialStepper stepper_;
    std::vector<double> units_;
    // A nonlinear scalar law would shorten the step to hold a large disturbance.
    bool may_grow_large_;
    double relative_size_;
    State noise_;
    State weights_;
    // Without the disturbance.
    State field_;
    double magnitude_ = 1;
    bool is_never_negative_ = false;
    State disturbance_;
    double size_ = 0;
    // Of the field with the disturbance.
    double disturbed_span_ = 0;
    State suspect_;
};

// Beside a jump the weights of weno5 amplify a small disturbance at steps that keep the field sound. They also hold a
// wave that is truly unstable at some size. So a step is cleared by two trials: of a smooth wave, and of the bounds.
class WenoAppeal {
public:
    static bool applies_to(const Case& description) {
        return description.scheme.convection == ConvectionKind::weno5 && description.equation.convects() &&
               !description.equation.info.is_system;
    }

    WenoAppeal(const StudyCase& study_case, const Progress& progress)
        : held_(study_case, progress, true),
          rates_(held_.first_rates()),
          smooth_(line_with(study_case.description, {rates_.convective, rates_.diffusive}, study_case.backend),
                  progress) {}

    // Gives nothing unless the step is stable.
    std::optional<Trial> trial(double cfl) {
        if (rates_.convective == 0 || !smooth_.trial(cfl / rates_.total * smooth_.first_rates().total).is_stable) {
            return std::nullopt;
        }
        const Trial held = held_.trial(cfl);
        return held.is_stable ? std::optional(held) : std::nullopt;
    }

private:
    Disturber held_;
    Rates rates_;
    Disturber smooth_;
};

}  // namespace

Measurement measure_stability(const StudyCase& study_case, const Progress& progress) {
    Disturber disturber(study_case, progress);
    std::optional<WenoAppeal> appeal;
    if (WenoAppeal::applies_to(study_case.description)) {
        appeal.emplace(study_case, progress);
    }
    Measurement result{{}, {}, !study_case.description.equation.info.is_system};
    std::map<double, Trial> trials;
    const auto passes = [&](double cfl) {
        const Trial first = disturber.trial(cfl);
        const std::optional<Trial> second = appeal && !first.is_stable ? appeal->trial(cfl) : std::nullopt;
        result.has_passed_over_weights = result.has_passed_over_weights || second;
        return (trials[cfl] = second.value_or(first)).is_stable;
    };
    result.limit = search_limit(passes, study_case.description.cell_count());
    for (const auto& entry : trials) {
        result.sweep.push_back(entry.second);
    }
    return result;
}

}  // namespace fluxmarch
