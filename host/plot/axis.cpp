#include "host/plot/axis.hpp"

#include <fmt/format.h>

namespace fluxmarch {
namespace {

// Sums and differences of numbers within this stay finite and normal.
constexpr double largest_shown = 1e300;

// 1, 2 or 5 times a power of ten, which parts `span` into about five.
double round_spacing(double span) {
    const double power = std::pow(10, std::floor(std::log10(span / 5)));
    const double digit = span / 5 / power;
    return power * (digit < 1.45 ? 1 : (digit < 3.2 ? 2 : (digit < 7.1 ? 5 : 10)));
}

// Without the sign and the zeros that an exponent does not need. The axis's largest `size` picks one form for all.
std::string number_label(double value, int digits, double size) {
    if (value == 0) {
        return "0";
    }
    if (size >= 0.999e-3 && size < 1e5) {
        return fmt::format("{:.{}g}", value, std::max(digits, 5));
    }
    std::string text = fmt::format("{:.{}e}", value, digits - 1);
    const std::size_t mark = text.find('e');
    const int exponent = std::stoi(text.substr(mark + 1));
    text.erase(text.find('.') < mark ? text.find_last_not_of('0', mark - 1) + 1 : mark);
    return fmt::format("{}e{}", text.back() == '.' ? text.substr(0, text.size() - 1) : text, exponent);
}

std::vector<Tick> even_ticks(const Range& range) {
    const double spacing = round_spacing(range.span());
    const int digits = 2 + static_cast<int>(std::log10(range.magnitude() / spacing));
    std::vector<Tick> ticks;
    for (double count = std::ceil(range.low / spacing - 1e-6); count <= range.high / spacing + 1e-6; ++count) {
        ticks.push_back({count * spacing, number_label(count * spacing, digits, range.magnitude())});
    }
    return ticks;
}

std::vector<Tick> logarithmic_ticks(const Range& range) {
    const double decades = std::log10(range.high) - std::log10(range.low);
    const int stride = decades > 9 ? static_cast<int>(round_spacing(decades)) : 1;
    std::vector<Tick> ticks;
    for (auto power = static_cast<int>(std::floor(std::log10(range.low))); power <= std::log10(range.high) + 1e-9;
         ++power) {
        for (const int digit : {1, 2, 5}) {
            const double value = digit * std::pow(10.0, power);
            if (power % stride == 0 && (digit == 1 || decades < 2.8) && value > range.low * (1 - 1e-9) &&
                value < range.high * (1 + 1e-9)) {
                const bool is_plain = decades < 4.5 && range.low > 0.999e-3;
                ticks.push_back({value, is_plain ? number_label(value, 1, value) : fmt::format("{}e{}", digit, power)});
            }
        }
    }
    return ticks;
}

}  // namespace

Axis Axis::settled() const {
    Axis axis = *this;
    const double least = is_logarithmic ? 1 / largest_shown : -largest_shown;
    const double fallback = is_logarithmic ? 1 : 0;
    Range& shown = axis.range;
    shown = range.is_empty()
                ? Range{fallback, fallback}
                : Range{std::clamp(range.low, least, largest_shown), std::clamp(range.high, least, largest_shown)};
    if (is_logarithmic && shown.high < 5 * shown.low) {
        shown = {shown.low / 2.25, shown.high * 2.25};
    } else if (!is_logarithmic && shown.span() <= std::max(1e-11 * shown.magnitude(), 1 / largest_shown)) {
        const double margin = shown.magnitude() > 100 / largest_shown ? 0.1 * shown.magnitude() : 1;
        shown = {shown.low - margin, shown.low + margin};
    }
    return axis;
}

Axis Axis::with_margin() const {
    Axis axis = settled();
    Range& shown = axis.range;
    if (is_logarithmic) {
        const double margin = std::pow(shown.high, 0.04) / std::pow(shown.low, 0.04);
        shown = {std::max(shown.low / margin, 0.1 / largest_shown), std::min(shown.high * margin, 10 * largest_shown)};
    } else {
        const double margin = 0.04 * shown.span();
        shown = {shown.low - margin, shown.high + margin};
    }
    return axis;
}

double Axis::place(double value) const {
    if (is_logarithmic) {
        return (std::log(value) - std::log(range.low)) / (std::log(range.high) - std::log(range.low));
    }
    return (value - range.low) / range.span();
}

std::vector<Tick> Axis::ticks() const { return is_logarithmic ? logarithmic_ticks(range) : even_ticks(range); }

}  // namespace fluxmarch
