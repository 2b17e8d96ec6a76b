#include "kernels/coefficients/sites.hpp"

namespace fluxmarch {
namespace {

class CellData final : public Sampling {
public:
    CellData(const Grid& grid, CellValues values) : grid_(grid), values_(std::move(values)) {}

    void fill(SampleTarget target, Instant /*time*/, const Real* /*q*/, bool /*is_in_loop*/) const override {
        std::vector<Real> copy(static_cast<std::size_t>(grid_.size));
        Index number = 0;
        grid_.all().for_each_cell(
            [&](const Triple<Index>& cell) { copy.data()[grid_.at(cell)] = static_cast<Real>(values_(number++)); });
        copy_bytes_to_device(target.values, copy.data(), copy.size() * sizeof(Real));
    }

    std::optional<FormulaFault> take_fault() const override { return std::nullopt; }
    Variables variables() const override { return Variables::only(Op::x); }

private:
    Grid grid_;
    CellValues values_;
};

}  // namespace

std::unique_ptr<const Sampling> Sites::in_cells(const FieldSource& source, CellSite site) const {
    if (const CellValues* const values = source.data()) {
        return std::make_unique<CellData>(grid, *values);
    }
    return formula_in_cells(source.formula(), site);
}

}  // namespace fluxmarch
