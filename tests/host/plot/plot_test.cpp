#include <random>

#include "host/plot/axis.hpp"
#include "host/plot/markup.hpp"
#include "host/plot/palette.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

std::string labels_of(const Axis& axis) {
    Names labels;
    for (const Tick& tick : axis.settled().ticks()) {
        labels.push_back(tick.label);
    }
    return fmt::to_string(fmt::join(labels, " "));
}

// L* of CIELAB, which the palettes are not made in.
double lightness_of(const Rgba& colour) {
    const auto linear = [&](std::size_t channel) {
        return std::pow((colour.at(channel) / 255.0 + 0.055) / 1.055, 2.4);
    };
    return 116 * std::cbrt(0.2126 * linear(0) + 0.7152 * linear(1) + 0.0722 * linear(2)) - 16;
}

}  // namespace

TEST_CASE("ticks are round") {
    CHECK(labels_of({"", false, {0, 0.0026}}) == "0 0.0005 0.001 0.0015 0.002 0.0025");
    CHECK(labels_of({"", false, {-0.03, 1.02}}) == "0 0.2 0.4 0.6 0.8 1");
    CHECK(labels_of({"", false, {-3e12, 3e12}}) == "-3e12 -2e12 -1e12 0 1e12 2e12 3e12");
    CHECK(labels_of({"", false, {0, 0}}) == "-1 -0.5 0 0.5 1");
    CHECK(labels_of({"", true, {3e-9, 2e-5}}) == "1e-8 1e-7 1e-6 1e-5");
}

TEST_CASE("any range has a few ticks, whose labels read as their places") {
    std::mt19937 engine(6);
    const auto number = [&] {
        return std::ldexp(static_cast<double>(engine()) - 2e9, static_cast<int>(engine() % 2050) - 1060);
    };
    for (int trial = 0; trial < 2000; ++trial) {
        Axis axis{"", trial % 3 == 0};
        const double first = number();
        axis.include(first);
        axis.include(trial % 2 == 0 ? number() : first * (1 + std::ldexp(1, -(trial % 60))));
        INFO(axis.range.low, " to ", axis.range.high, ": ", labels_of(axis));
        const Axis shown = axis.with_margin();
        const std::vector<Tick> ticks = shown.ticks();
        REQUIRE((ticks.size() >= 2 && ticks.size() <= 10));
        for (const Tick& tick : ticks) {
            REQUIRE(std::abs(shown.place(std::strtod(tick.label.c_str(), nullptr)) - shown.place(tick.value)) < 1e-3);
        }
    }
}

TEST_CASE("lightness changes evenly along a palette") {
    const auto check = [](Palette palette, std::size_t first, std::size_t last) {
        const auto shades = shades_of(palette);
        const double start = lightness_of(shades.at(first));
        const double rise = lightness_of(shades.at(last)) - start;
        CHECK(std::abs(rise) > 50);
        for (std::size_t shade = first; shade <= last; ++shade) {
            const double share = static_cast<double>(shade - first) / static_cast<double>(last - first);
            CHECK(std::abs(lightness_of(shades.at(shade)) - start - share * rise) < 0.06 * std::abs(rise));
        }
    };
    check(Palette::sequential, 1, 255);
    check(Palette::signed_values, 1, 128);
    check(Palette::signed_values, 128, 255);
}

TEST_CASE("markup and broken UTF-8 become text") {
    CHECK(escaped("<a href='b'>&\"é") == "&#60;a href=&#39;b&#39;&#62;&#38;&#34;é");
    CHECK(escaped("a\x01z\xC3") == "a\uFFFDz\uFFFD");
    CHECK(escaped("\xC0\xBC\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD");
}

TEST_CASE("base64 gives the vectors of RFC 4648") {
    CHECK(base64("").empty());
    CHECK(base64("foob") == "Zm9vYg==");
    CHECK(base64("fooba") == "Zm9vYmE=");
    CHECK(base64("foobar") == "Zm9vYmFy");
}

}  // namespace fluxmarch::test
