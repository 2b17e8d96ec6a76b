// Long lists of numbers for a page, in few bytes. page/numbers.js reads them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fluxmarch {

// Each one's difference from the one before, with its sign in the lowest bit. Their lowest bytes come first, then the
// next, and so on. That is deflated, and written in base 64.
std::string packed(const std::vector<std::uint32_t>& numbers);

// Values as whole numbers from 1 to `last_code`, or 0 for one that is not finite.
struct CodedValues {
    // A field that is nowhere negative and fades to nothing keeps its small values: code 1 is then 0, and the others
    // are even in the logarithm.
    bool is_logarithmic = false;
    double low = 0;
    double high = 0;
    std::uint32_t last_code = 0;
    std::string codes{};
};

CodedValues coded(const std::vector<double>& values, int bits, bool may_be_logarithmic);

}  // namespace fluxmarch
