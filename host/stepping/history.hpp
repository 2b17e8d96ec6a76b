// A few hundred evenly spaced samples of a run of any length, and one for each frame.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "host/support/archive.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

struct Sample {
    Index step = 0;
    double time = 0;
    double dt = 0;
    bool is_frame = false;
    std::vector<FieldStatistics> fields;
    // For each probe, the value of each field.
    SpoolSlice probes;
    // Of a steady case, over its first value.
    double residual = 0;
    // As BoundaryBalance lists them.
    std::vector<double> boundary_rates{};
};

class History {
public:
    static constexpr Index longest_gap = 32;
    // The long column of its archive.
    static constexpr const char* probes_column = "history/probes";

    // Statistics take a pass over the mesh, and end a run of fused steps. On a large one that counts.
    static bool is_sparse(Index cells) { return cells > 16'384; }

    // On such a mesh one that nobody reads is sparse, however short the run. So is any once the fields
    // outgrow the cache, where a step with statistics costs as much as six fused ones.
    History(Index cells, bool is_read)
        : stride_((is_read ? cells > most_cells_in_cache : is_sparse(cells)) ? longest_gap : 1) {}

    // Whether statistics are due, for a sample or to look for a blow-up.
    bool is_due(Index step) const { return step % std::min(stride_, longest_gap) == 0; }
    // From this step on.
    Index next_due(Index step) const {
        const Index gap = std::min(stride_, longest_gap);
        return divide_up(step, gap) * gap;
    }
    bool keeps(Index step) const { return step % stride_ == 0; }

    void add(Sample sample) {
        if (!samples_.empty() && samples_.back().step == sample.step) {
            samples_.pop_back();
        }
        if (sample.step >= most_samples * stride_) {
            double_stride();
        }
        const std::size_t first = probes_->size();
        probes_->append(sample.probes.numbers());
        sample.probes = {probes_, first, sample.probes.size()};
        samples_.push_back(std::move(sample));
    }

    // Takes none of the samples that a run of so many steps would drop again.
    void expect_steps(Index steps) {
        while (stride_ < longest_gap && steps >= most_samples * stride_) {
            double_stride();
        }
    }

    const std::vector<Sample>& samples() const { return samples_; }

    void keep(Archive& archive);

    // For a run that goes on with other probes, whose past is not known.
    void forget_probes(std::size_t values) {
        for (Sample& sample : samples_) {
            sample.probes = {nullptr, 0, values};
        }
    }

    // The same for boundaries: each takes the rates that were at this place, if any were.
    void rearrange_boundary_rates(const std::vector<std::optional<std::size_t>>& places) {
        for (Sample& sample : samples_) {
            const std::vector<double> earlier = std::exchange(sample.boundary_rates, {});
            for (const std::optional<std::size_t>& place : places) {
                sample.boundary_rates.push_back(place ? earlier.at(*place) : NAN);
            }
        }
    }

private:
    static constexpr Index most_samples = 300;
    static constexpr Index most_cells_in_cache = Index{1} << 20;

    void double_stride() {
        stride_ *= 2;
        const auto is_spare = [&](const Sample& old) { return !old.is_frame && !keeps(old.step); };
        samples_.erase(std::remove_if(samples_.begin(), samples_.end(), is_spare), samples_.end());
    }

    Index stride_;
    std::vector<Sample> samples_;
    // Probes times frames can be gigabytes.
    std::shared_ptr<Spool> probes_ = std::make_shared<Spool>();
};

}  // namespace fluxmarch
