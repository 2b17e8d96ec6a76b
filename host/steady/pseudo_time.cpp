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
      poles_(poles_around(description, view_.measure())) {}

// The slowest error falls some e-fold in a twentieth of the steps, so its change in that time tells its size.
double PseudoTime::change_to_come(const Residual& residual, Index step) {
    if (earlier_q_.empty() || step - earlier_step_ >= step / 20) {
        Vector q = Vector::filled(case_.cell_count());
        marcher_.read(0, 0, q.count(), q.data());
        last_change_ = earlier_q_.empty() ? HUGE_VAL : 0;
        for (Id cell = 0; cell < earlier_q_.count(); ++cell) {
            last_change_ = std::max(last_change_, std::abs(q[cell] - earlier_q_[cell]));
        }
        earlier_q_ = std::move(q);
        earlier_step_ = step;
    }
    // A step moves a cell by about its local residual.
    return std::min(last_change_, residual.local * static_cast<double>(step) / 20);
}

// Only diffusion has errors that fall too slowly to be seen. The step must cost little beside the march.
bool PseudoTime::is_worth_a_direct_step(Index step) const {
    const auto cells = static_cast<double>(case_.cell_count());
    return case_.equation.diffuses() && case_.equation.kind != EquationKind::burgers &&
           (cells <= 2e4 || (static_cast<double>(step) >= 50 * std::sqrt(cells) && cells <= 1e7)) &&
           direct_bytes(case_) < free_memory();
}

// A good conductor inside a poor one, or a field with few digits to spare, may stand still far from the answer.
std::string PseudoTime::review(Index step, double span, Warnings& warnings) {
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
    const auto [distance, range] = direct.preview_step();
    // An answer that is nearly uniform has no range of its own to measure by.
    const double scale = range > distance / 2 ? range : span;
    const Residual residual = direct.measure();
    const double noise = 16 * epsilon_ * std::max(-residual.lowest, residual.highest);
    if (!(distance > std::max(std::max(0.01, 10 * case_.steady->tolerance) * scale, noise))) {
        return "";
    }
    return fmt::format("its field has all but stopped changing, yet lies about {:.2g} from the answer", distance);
}

void PseudoTime::keep(Archive& archive) {
    if (archive.is_loading ? archive.has("earlier/step") : !earlier_q_.empty()) {
        archive("earlier/q", static_cast<std::vector<double>&>(earlier_q_));
        archive("earlier/step", earlier_step_);
        archive("earlier/change", last_change_);
    }
}

}  // namespace fluxmarch
