// Seeded numbers that are the same with every standard library.
#pragma once

#include <cmath>
#include <random>

namespace fluxmarch::test {

class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * std::ldexp(static_cast<double>(engine_()), -32);
    }
    // Each decade is as likely as the next.
    double decades(double low, double high) { return std::exp(between(std::log(low), std::log(high))); }
    std::size_t below(std::size_t count) { return engine_() % count; }

private:
    std::mt19937 engine_;
};

}  // namespace fluxmarch::test
