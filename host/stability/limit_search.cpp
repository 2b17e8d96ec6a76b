#include "host/stability/limit_search.hpp"

#include <map>

namespace fluxmarch {

Limit search_limit(const std::function<bool(double cfl)>& passes, Index cells) {
    constexpr double least_cfl = 1.0 / 1024;
    constexpr double first_cfl = 4;
    constexpr double most_cfl = 32;
    const bool is_large = cells > 1000;
    std::map<double, bool> tried;
    const auto is_good = [&](double cfl) {
        return (tried.count(cfl) == 0 ? tried.emplace(cfl, passes(cfl)).first : tried.find(cfl))->second;
    };
    // A trial that fails ends early, so the search comes from above.
    double high = first_cfl;
    for (; is_good(high); high *= 2) {
        if (high == most_cfl) {
            return {most_cfl, true};
        }
    }
    for (; !is_good(high / 2); high /= 2) {
        if (high / 2 == least_cfl) {
            return {};
        }
    }
    const int parts = is_large ? 4 : 8;
    const double spacing = high / parts;
    for (int part = parts - 1; part > 0; --part) {
        high = is_good(part * spacing) ? high : part * spacing;
    }
    for (double low = high - spacing;;) {
        while (high - low > (is_large ? 0.01 : 0.002) * high && high > least_cfl) {
            const double middle = (low + high) / 2;
            (is_good(middle) ? low : high) = middle;
        }
        // Trials that failed since may have uncovered a mode that this one missed.
        if (low == 0 || passes(low)) {
            return {low, false};
        }
        high = low;
        const auto place = tried.find(high);
        low = place == tried.begin() ? 0 : std::prev(place)->first;
    }
}

}  // namespace fluxmarch
