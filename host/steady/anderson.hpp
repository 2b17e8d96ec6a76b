// Anderson's acceleration of the iteration q -> q + correction. On a linear problem it does the work of GMRES.
#pragma once

#include <numeric>

#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {

class Anderson {
public:
    // It mixes up to `depth` iterates, and keeps two vectors for each.
    explicit Anderson(std::size_t depth) : depth_(depth) {}

    void forget() {
        pairs_.clear();
        last_ = {};
    }

    // Gives the mix of this iterate and the earlier ones that would have had the smallest correction.
    Vector next(const Vector& q, const Vector& correction) {
        Pair present{correction, q};
        add(1, correction, present.iterate);
        if (!last_.correction.empty()) {
            remember_change_to(present);
        }
        last_ = present;
        project_out_pairs(present);
        return std::move(present.iterate);
    }

private:
    struct Pair {
        Vector correction;
        Vector iterate;
    };

    static double inner(const Vector& a, const Vector& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    }

    static void add(double factor, const Vector& from, Vector& to) {
        std::transform(from.begin(), from.end(), to.begin(), to.begin(),
                       [=](double a, double b) { return factor * a + b; });
    }

    static void add(double factor, const Pair& from, Pair& to) {
        add(factor, from.correction, to.correction);
        add(factor, from.iterate, to.iterate);
    }

    void project_out_pairs(Pair& pair) const {
        for (const Pair& earlier : pairs_) {
            add(-inner(earlier.correction, pair.correction) / inner(earlier.correction, earlier.correction), earlier,
                pair);
        }
    }

    void remember_change_to(const Pair& present) {
        Pair change = std::move(last_);
        add(-1, present, change);
        if (pairs_.size() == depth_) {
            pairs_.clear();
        }
        const double whole = inner(change.correction, change.correction);
        project_out_pairs(change);
        // A change that adds no direction of its own would only magnify round-off.
        if (inner(change.correction, change.correction) > 1e-8 * whole) {
            pairs_.push_back(std::move(change));
        } else {
            pairs_.clear();
        }
    }

    std::size_t depth_;
    // Changes from one iterate to the next, mixed so that their corrections are orthogonal.
    std::vector<Pair> pairs_;
    Pair last_;
};

}  // namespace fluxmarch
