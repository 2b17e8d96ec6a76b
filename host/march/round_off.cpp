#include "host/march/round_off.hpp"

#include <limits>

#include <fmt/format.h>

#include "host/case/extents.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {
namespace {

// Of a field's changes.
constexpr double harmful_share = 0.01;

class RoundOffReview {
public:
    RoundOffReview(const Case& description, const MarchResult& result, double epsilon)
        : case_(description),
          result_(result),
          epsilon_(epsilon),
          is_single_(epsilon > std::numeric_limits<double>::epsilon()),
          steps_(static_cast<double>(description.step_classes ? result.clock.evaluations : result.clock.steps)),
          cells_across_(std::pow(static_cast<double>(description.cell_count()), 1.0 / description.box.dimension)) {}

    std::string complaint_about(std::size_t field) const {
        std::string complaint = underflow(field);
        complaint = complaint.empty() ? lost_changes(field) : complaint;
        return complaint.empty() ? imbalance(field) : complaint;
    }

private:
    std::string precision() const { return is_single_ ? "single precision" : "double precision"; }
    std::string cure(const std::string& other) const {
        return is_single_ ? "Use --precision double, or " + other : "To mend that, " + other;
    }

    // The largest that the field has been.
    FieldStatistics peak_of(std::size_t field) const {
        FieldStatistics peak;
        for (const Sample& sample : result_.history) {
            peak.max = std::max({peak.max, sample.fields[field].max, -sample.fields[field].min});
            peak.absolute_total = std::max(peak.absolute_total, sample.fields[field].absolute_total);
        }
        return peak;
    }

    // Rounding may have wiped the initial data's differences out, so the formula is asked too.
    Range initial_range(std::size_t field) const {
        Range range;
        for (Index sample = 0; sample < 64; ++sample) {
            const auto cell = static_cast<Index>(std::fmod(0.6180339887 * static_cast<double>(sample), 1) *
                                                 static_cast<double>(case_.cell_count()));
            range.add(case_.initial[field].expression({case_.centre(cell)}));
        }
        return range;
    }

    // Numbers this close to the smallest have lost their digits.
    std::string underflow(std::size_t field) const {
        const double least =
            (is_single_ ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min()) * 1e3;
        const double size = std::max(result_.fields[field].magnitude, initial_range(field).magnitude());
        const StepSizes& largest = result_.clock.largest;
        const double width = cell_width(case_, 0);
        const double change = largest.cfl > 0 ? size * largest.cfl / largest.dt : HUGE_VAL;
        const double volume = case_.mesh || case_.box.is_stretched() ? std::pow(width, case_.box.dimension) : 1;
        const bool multiplies = case_.equation.info.is_quadratic || case_.equation.info.is_system;
        const double smallest =
            std::min({multiplies ? size * size : size, size * volume, change, change * width, change * volume});
        return size > 0 && smallest < least
                   ? fmt::format(
                         "{} is at most {:.2g}, and in these units its fluxes are too small for {}, so it changes "
                         "wrongly or not at all. {}",
                         case_.fields[field], size, precision(), cure("choose units in which it is nearer 1"))
                   : "";
    }

    // A step drops a change that is under half a unit in the last place, for as long as it takes to even that out.
    std::string lost_changes(std::size_t field) const {
        const StepSizes& largest = result_.clock.largest;
        const double evening_out =
            largest.courant / cells_across_ + 10 * largest.diffusion_number / std::pow(cells_across_, 2);
        const bool is_closed =
            (case_.equation.info.is_system || case_.equation.sources[field].expression.is(0)) && evening_out > 0;
        const double lost = std::clamp(is_closed ? 1 / evening_out : steps_, 1.0, std::max(steps_, 1.0)) * epsilon_ / 4;
        const double size = peak_of(field).max;
        const double span = std::max(span_of(case_, result_, field), initial_range(field).span());
        // A field that should be even, and is so to round-off, has nothing to lose. A corrected flow adds that of a
        // solve.
        const double of_flow =
            case_.equation.uncorrected_velocity ? 32 * cells_across_ * std::numeric_limits<double>::epsilon() : 0;
        const bool is_even = initial_range(field).span() <= 1e-15 * size && span <= (32 * epsilon_ + of_flow) * size;
        // The fields of a system drive one another, and one of them may well be even.
        const bool others_change = case_.equation.info.is_system && widest_share_of_fields() * harmful_share > lost;
        return !is_even && !others_change && lost * size > harmful_share * span ? too_coarse(field, size) : "";
    }

    double widest_share_of_fields() const {
        double widest = 0;
        for (std::size_t field = 0; field < case_.fields.size(); ++field) {
            widest = std::max(widest, span_of(case_, result_, field) / result_.fields[field].magnitude);
        }
        return widest;
    }

    std::string too_coarse(std::size_t field, double size) const {
        return fmt::format(
            "{0} is about {1:.4g}, and beside that {2} cannot hold changes as small as those of one step, so the "
            "result may be far off. {3}",
            case_.fields[field], size, precision(), cure("take the offset out of " + case_.fields[field]));
    }

    std::string imbalance(std::size_t field) const {
        const FieldResult& own = result_.fields[field];
        const FieldStatistics peak = peak_of(field);
        const double scale = std::max(peak.absolute_total, own.scale_of_total);
        const double share = own.balance_error * own.scale_of_total / scale;
        const double span = span_of(case_, result_, field);
        // A flow's round-off moves an even field a little, and at the boundaries that adds up.
        const double noise = span > 0 || case_.equation.convects()
                                 ? 4 * epsilon_ * (1 + steps_ * result_.clock.largest.courant / cells_across_)
                                 : 0;
        if (!case_.equation.info.is_system && share > noise && share * peak.max > harmful_share * span) {
            return too_coarse(field, peak.max);
        }
        return share > (is_single_ ? 1e-3 : 1e-6)
                   ? fmt::format(
                         "the total of {} does not balance: {:.2g} of it is not what boundaries and sources brought. "
                         "The cause is round-off, of {}. {}",
                         case_.total_name(field), share, precision(), cure("use fewer steps or other units"))
                   : "";
    }

    const Case& case_;
    const MarchResult& result_;
    double epsilon_;
    bool is_single_;
    double steps_;
    double cells_across_;
};

}  // namespace

double span_of(const Case& description, const MarchResult& result, std::size_t field) {
    double widest = 0;
    for (std::size_t other = 0; other < description.fields.size(); ++other) {
        if (description.equation.are_of_one_kind(static_cast<int>(field), static_cast<int>(other),
                                                 description.box.dimension)) {
            Range range;
            for (const Sample& sample : result.history) {
                range.add(sample.fields[other].min);
                range.add(sample.fields[other].max);
            }
            widest = std::max(widest, range.span());
        }
    }
    return widest;
}

void review_round_off(const Case& description, const MarchResult& result, double epsilon, Warnings& warnings) {
    const RoundOffReview review(description, result, epsilon);
    for (std::size_t field = 0; field < result.fields.size(); ++field) {
        if (const std::string complaint = review.complaint_about(field); !complaint.empty()) {
            warnings.add(complaint);
            return;
        }
    }
}

}  // namespace fluxmarch
