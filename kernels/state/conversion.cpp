#include "kernels/state/conversion.hpp"

#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

struct ByDensity {
    const Real* density;
    int fields;

    template <bool ToPrimitive>
    FLUXMARCH_INLINE void convert(Index first, int count, Index stride, const Real* from, Real* to) const {
        for (Index row = first; row < first + fields * stride; row += stride) {
            for_lanes(count, [&](int lane) {
                const Real factor = density[first + lane];
                to[row + lane] = ToPrimitive ? from[row + lane] / factor : from[row + lane] * factor;
            });
        }
    }
};

template <class Law>
struct ByLaw {
    Law law;

    template <bool ToPrimitive>
    FLUXMARCH_INLINE void convert(Index first, int count, Index stride, const Real* from, Real* to) const {
        for_lanes(count, [stride, from = from + first, to = to + first, copy = law](int lane) {
            const auto given = copy.state_at(from + lane, stride);
            if constexpr (ToPrimitive) {
                copy.store_primitive(given, to + lane, stride);
            } else {
                const auto state = copy.to_conserved(given);
                copy.for_each_moving_field([&](int field) { to[field * stride + lane] = state[field]; });
            }
        });
    }
};

template <class Rule, bool ToPrimitive>
struct Convert {
    Grid grid;
    Rule rule;
    const Real* from;
    Real* to;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        rule.template convert<ToPrimitive>(grid.at(run.first), run.lanes(), grid.size, from, to);
    }
};

template <class Rule>
class ConversionBy final : public Conversion {
public:
    ConversionBy(const Executor& executor, const Grid& grid, const Rule& rule)
        : executor_(executor), grid_(grid), rule_(rule) {}

    void to_primitive(const Real* conserved, Real* primitive) const override {
        to_primitive_of(grid_.all(), conserved, primitive);
    }

    void to_primitive_of(const Block& block, const Real* conserved, Real* primitive) const override {
        for_each_run(executor_, "primitives", block.extent(),
                     Convert<Rule, true>{grid_.only(block), rule_, conserved, primitive});
    }

    void to_primitive_in(const Block& block, const Real* conserved, Real* primitive) const override {
        block.for_each_row([&](const Triple<Index>& first) {
            rule_.template convert<true>(grid_.at(first), block.row_length(), grid_.size, conserved, primitive);
        });
    }

    void to_conserved(const Real* primitive, Real* conserved) const override {
        for_each_run(executor_, "conserved", grid_.cells, Convert<Rule, false>{grid_, rule_, primitive, conserved});
    }

private:
    Executor executor_;
    Grid grid_;
    Rule rule_;
};

}  // namespace

std::unique_ptr<Conversion> make_conversion(const Executor& executor, const Grid& grid, const LawSetup<Real>& law) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<Conversion> {
        using Law = decltype(its_law);
        if constexpr (Law::has_primitive_form || Law::has_auxiliary) {
            return std::make_unique<ConversionBy<ByLaw<Law>>>(executor, grid, ByLaw<Law>{its_law});
        } else {
            return nullptr;
        }
    });
}

std::unique_ptr<Conversion> make_conversion(const Executor& executor, const Grid& grid, const Real* density,
                                            int fields) {
    return std::make_unique<ConversionBy<ByDensity>>(executor, grid, ByDensity{density, fields});
}

}  // namespace fluxmarch
