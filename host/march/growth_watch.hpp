// Tells a run that blows up from one that its sources and boundaries make grow.
#pragma once

#include <algorithm>

#include "host/support/archive.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

inline double largest_magnitude(const FieldStatistics& field) {
    return std::max(std::abs(field.min), std::abs(field.max));
}

class GrowthWatch {
public:
    // A flow that may converge can pile a field up without end, but never changes its sign.
    GrowthWatch(const FieldStatistics& first, bool flow_may_converge)
        : flow_may_converge_(flow_may_converge), size_(largest_magnitude(first)), explained_(size_) {}

    // Takes the next statistics, and says whether they are still sound.
    bool admits(const FieldStatistics& field) {
        constexpr double most_growth = 1e12;
        const double size = largest_magnitude(field);
        // A source that depends on q feeds an unstable mode too, so only its share of what was explained counts.
        const double share = size_ > explained_ ? explained_ / size_ : 1;
        const bool has_piled_up = flow_may_converge_ && std::min(field.max, -field.min) <= 1e-6 * size;
        explained_ = std::max(explained_, has_piled_up ? size : std::min(explained_ + share * field.supply, size));
        size_ = size;
        return std::isfinite(field.absolute_total) && size <= most_growth * explained_;
    }

    void keep(Archive& archive) {
        archive("accounts/size", size_);
        archive("accounts/explained_size", explained_);
    }

private:
    bool flow_may_converge_;
    double size_;
    double explained_;
};

}  // namespace fluxmarch
