// A coefficient that changes at each stage would pass through memory once to be written and again for each use. So a
// CPU takes a linear law's box in strips, and samples it for one strip at a time into a window that stays in cache.
// Its own array then holds it only near boundaries.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/coefficients/sampling.hpp"

namespace fluxmarch {

// Of one group. Each is null where its array serves.
struct StripSamplings {
    const Sampling* source = nullptr;
    const Sampling* source_slope = nullptr;
    // For Medium::diffusivity.
    const Sampling* diffusivity = nullptr;
    // Whose samples are the speeds.
    Triple<const Sampling*> velocity{};
};

class Strips {
public:
    static bool serve(const Problem& problem);
    // At most, in arrays over the grid.
    static int window_arrays(const Problem& problem);

    // It takes those of the samplings that it can, and from then on they fill their arrays only near boundaries.
    Strips(const Executor& executor, const Grid& grid, List<StripSamplings> groups);

    // Merges visit(strip, thread) over all strips, which begin where runs do. The order must not matter.
    template <class Partial, class Visit>
    Partial merge_over(const char* label, const Visit& visit) const {
        List<Partial> partials = List<Partial>::filled(threads_);
        for_each_index(executor_, label, {threads_, product(grid_.cells)}, [&, merged = partials.data()](Index thread) {
            Partial own{};
            launch::for_share(thread, threads_, count_, [&](Index number) {
                own.merge(visit(grid_.all().cut(last_axis_, number * thickness_, (number + 1) * thickness_), thread));
            });
            merged[thread] = own;
        });
        std::for_each(partials.begin() + 1, partials.end(),
                      [&](const Partial& other) { partials.front().merge(other); });
        return partials.front();
    }

    // These hold for the strip until the thread's next call.
    Medium for_sweep(const Medium& medium, const Block& strip, Index thread) const {
        return sampled(medium, groups_[medium.first_field].source, &Medium::source, strip, thread);
    }
    Medium for_rates(const Medium& medium, const Block& strip, Index thread) const {
        return sampled(medium, groups_[medium.first_field].source_slope, &Medium::source_slope, strip, thread);
    }

private:
    // Indexed like the grid's arrays.
    Real* window(const DeviceArray<Real>& windows, const Block& strip, Index thread) const;
    // Past a periodic end of the last axis, a layer of `points` is that at the other end.
    void sample(const Sampling& sampling, const Medium& medium, const Block& points, Real* values) const;
    Medium sampled(const Medium& medium, const Sampling* in_cells, Coefficient Medium::*its_place, const Block& strip,
                   Index thread) const;
    Medium with_faces(Medium medium, const Block& strip, Index thread) const;

    Executor executor_;
    Grid grid_;
    List<StripSamplings> groups_;
    int last_axis_;
    Index thickness_;
    Index count_;
    Index threads_;
    Index window_size_;
    // The first serves both the source and its slope.
    DeviceArray<Real> sources_;
    DeviceArray<Real> diffusivities_;
    Triple<DeviceArray<Real>> speeds_;
};

}  // namespace fluxmarch
