#include "host/steady/pseudo_time.hpp"

#include <fmt/format.h>

#include "host/domain/box_patches.hpp"
#include "host/steady/direct.hpp"
#include "host/steady/poles.hpp"
#include "host/stepping/cfl_policy.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {

PseudoTime::PseudoTime(const Case& description, Marcher& marcher, double epsilon)
    : case_(description),
      marcher_(marcher),
      view_(marcher.steady()),
      epsilon_(epsilon),
      cfl_(CflPolicy(description, marcher.rates()).cfl(marcher.rates())),
      poles_(poles_around(description, view_.measure())),
      last_changes_(Vector::filled(description.equation.field_count(), HUGE_VAL)) {}

// The slowest error falls some e-fold in a twentieth of the steps, so its change in that time tells its size.
Vector PseudoTime::changes_to_come(const Residuals& residuals, Index step) {
    if (earlier_q_.empty() || step - earlier_step_ >= step / 20) {
        Vector q = read_all_fields(marcher_, case_.cell_count(), last_changes_.count());
        if (!earlier_q_.empty()) {
            std::transform(q.begin(), q.end(), earlier_q_.begin(), earlier_q_.begin(), std::minus<>());
            last_changes_ = largest_by_field(earlier_q_, case_.cell_count());
        }
        earlier_q_ = std::move(q);
        earlier_step_ = step;
    }
    Vector changes;
    for (const Residual& residual : residuals) {
        // A step moves a cell by about its local residual.
        changes.push_back(std::min(last_changes_[changes.count()], residual.local * static_cast<double>(step) / 20));
    }
    return changes;
}

// Only diffusion and coupled sources have errors that fall too slowly to be seen. The step must cost little beside the
// march.
bool PseudoTime::is_worth_a_direct_step(Index step) const {
    const auto cells = static_cast<double>(case_.cell_count());
    return (case_.equation.diffuses() || !SourceJacobian(case_).blocks().empty()) && case_.equation.info.is_linear &&
           (cells <= 2e4 || (static_cast<double>(step) >= 50 * std::sqrt(cells) && cells <= 1e7)) &&
           direct_bytes(case_) < free_memory();
}

// A good conductor inside a poor one, or a field with few digits to spare, may stand still far from the answer.
std::string PseudoTime::review(Index step, const Vector& spans, Warnings& warnings) {
    if (!is_worth_a_direct_step(step)) {
        return "";
    }
    Warnings repeated;
    Direct direct(case_, map_boundaries(case_, repeated).periodic, marcher_, epsilon_);
    if (const std::string cells = direct.floating_part(); !cells.empty()) {
        warnings.add(case_.steady->origin,
                     fmt::format("the result depends on the first guess: {}. Check the boundaries and the diffusivity "
                                 "there",
                                 cells));
        return "";
    }
    const List<Direct::Preview> previews = direct.preview_step();
    for (int field = 0; field < previews.count(); ++field) {
        const auto [distance, range] = previews[field];
        // An answer that is nearly uniform has no range of its own to measure by.
        const double scale = range > distance / 2 ? range : spans[field];
        const double noise = 16 * epsilon_ * size_of_field(direct.measure().data()[field]);
        if (distance > std::max(std::max(0.01, 10 * case_.steady->tolerance) * scale, noise)) {
            return fmt::format("its field{} has all but stopped changing, yet lies about {:.2g} from the answer",
                               previews.count() > 1 ? " " + case_.fields.data()[field] : "", distance);
        }
    }
    return "";
}

void PseudoTime::keep(Archive& archive) {
    if (archive.is_loading ? archive.has("earlier/step") : !earlier_q_.empty()) {
        archive("earlier/q", static_cast<std::vector<double>&>(earlier_q_));
        archive("earlier/step", earlier_step_);
        for (double& change : last_changes_) {
            archive("earlier/change", change);
        }
    }
}

}  // namespace fluxmarch
