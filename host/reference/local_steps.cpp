// Local time steps. Each substep looks at the whole mesh, and keeps what it finds only for the cells whose turn it is.
#include "host/reference/space.hpp"

namespace fluxmarch::reference {

void Space::at_time_of_coefficients(const std::function<void()>& refresh) {
    const double now = time_;
    time_ = is_local() ? (local_.substep->start + local_.substep->whole.new_time) / 2 : now;
    refresh();
    time_ = now;
}

CellRates Space::begin_substep(const Substep& substep, Fields& conserved, Values& inflows) {
    local_.substep = &substep;
    if (local_.frozen.values.empty()) {
        local_.frozen = local_.gains = local_.swings = Fields(cell_count(), field_count);
    }
    move_to(conserved, substep.time_after(0), inflows);
    for (Id cell = 0; cell < cell_count(); ++cell) {
        if (begins_step(cell)) {
            std::copy_n(q_[cell], field_count, local_.frozen[cell]);
        }
    }
    q_ = local_.frozen;
    CellRates rates = cell_rates();
    local_.other_rates = rates.stiffness;
    local_.source_rates = source_slopes();
    for (Id cell = 0; cell < cell_count(); ++cell) {
        for (int group = 0; group < rates.stiffness.count; ++group) {
            double& slope = local_.source_rates[cell][group];
            slope = std::isfinite(slope) && !holds(cell, group) ? std::abs(slope) / density_[cell] : 0;
            local_.other_rates[cell][group] /= density_[cell];
        }
    }
    return rates;
}

void Space::predict_level(int level, const Fields& conserved) {
    local_.level = level;
    time_ = local_.substep->middle_of(level);
    const double dt = local_.substep->dt_of(level);
    const bool predicts = case_.is_split();
    if (predicts) {
        const Values ones(volumes_.size(), 1);
        sweep_ = {dt, 0, ones, ones, ones};
        predict_cells(conserved);
    }
    if (are_zero(equation_.sources)) {
        return;
    }
    for (Id cell = 0; cell < cell_count(); ++cell) {
        if (!is_predicted(cell)) {
            continue;
        }
        StateBuffer sourced;
        for (int field = 0; field < field_count; ++field) {
            refresh_source(cell, field, source_arguments(cell));
            sourced[field] = (conserved[cell][field] + dt / 2 * sources_[cell][field]) / density_[cell];
        }
        if (equation_.info.has_primitive_form) {
            law_->to_primitive(sourced);
        }
        std::transform(sourced, sourced + field_count, q_[cell], local_.gains[cell], std::minus<>());
    }
    if (!predicts) {
        return;
    }
    const Fields midway = midway_states();
    for (Id cell = 0; cell < cell_count(); ++cell) {
        Arguments at = source_arguments(cell);
        for (int field = 0; field < field_count; ++field) {
            at.q.items[field] += midway[cell][field] - q_[cell][field];
        }
        for (int field = 0; field < field_count && is_predicted(cell); ++field) {
            refresh_source(cell, field, at);
        }
    }
}

void Space::choose_pace(int level) {
    local_.level = level;
    time_ = local_.substep->middle_of(level);
    refresh_conditions();
}

double Space::local_shift(Id cell, Id other, int field) const {
    if (!is_local()) {
        return 0;
    }
    const Substep& substep = *local_.substep;
    const double gain = local_.gains[cell][field];
    const int level = substep.level_of(cell);
    if (other == no_id || substep.level_of(other) <= level) {
        return gain;
    }
    const bool is_in_first_half = 2 * (substep.number % substep.period_of(level)) < substep.period_of(level);
    return gain + (is_in_first_half ? -1 : 1) * (local_.swings[cell][field] + gain / 2);
}

}  // namespace fluxmarch::reference
