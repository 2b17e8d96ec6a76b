#include "host/stepping/limiting_cell.hpp"

#include <numeric>

namespace fluxmarch {
namespace {

// All of a small mesh. Those of a large one follow none of its rows.
List<Index> cells_for_median(Index cells) {
    constexpr Index most_cells = 1 << 16;
    constexpr Index samples = 4096;
    const Index count = cells <= most_cells ? cells : samples;
    List<Index> chosen;
    for (Index sample = 0; sample < count; ++sample) {
        const double share = std::fmod(0.6180339887498949 * static_cast<double>(sample), 1);
        chosen.push_back(count == cells ? sample : static_cast<Index>(share * static_cast<double>(cells)));
    }
    std::sort(chosen.begin(), chosen.end());
    return chosen;
}

}  // namespace

std::optional<LimitingCell> find_limiting_cell(const Case& description, Marcher& marcher) {
    const Index cell = marcher.sample_rates();
    double rate = 0;
    marcher.read_exact(cell, 1, &rate);
    if (!(rate > 0) || std::isinf(rate)) {
        return std::nullopt;
    }
    const List<Index> chosen = cells_for_median(description.cell_count());
    List<double> rates = List<double>::filled(chosen.count());
    marcher.pick(Marcher::exact_sample, chosen, rates.data());
    rates.erase(std::remove_if(rates.begin(), rates.end(), [](double own) { return !(own > 0); }), rates.end());
    const auto median = rates.begin() + rates.count() / 2;
    std::nth_element(rates.begin(), median, rates.end());
    return LimitingCell{description.centre(cell), rate, rates.empty() ? 1 : std::min(*median / rate, 1.0),
                        rate * chosen.count() / std::accumulate(rates.begin(), rates.end(), 0.0)};
}

}  // namespace fluxmarch
