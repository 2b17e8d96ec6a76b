#include "host/report/packed_numbers.hpp"

#include <zlib.h>

#include <utility>

#include "host/plot/markup.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {

std::string packed(const std::vector<std::uint32_t>& numbers) {
    std::vector<Bytef> planes(4 * numbers.size());
    std::uint32_t before = 0;
    for (std::size_t entry = 0; entry < numbers.size(); ++entry) {
        const std::uint32_t difference = numbers[entry] - std::exchange(before, numbers[entry]);
        const std::uint32_t folded = difference >> 31 == 0 ? difference << 1 : ~(difference << 1);
        for (std::size_t plane = 0; plane < 4; ++plane) {
            planes[plane * numbers.size() + entry] = static_cast<Bytef>(folded >> 8 * plane);
        }
    }
    uLongf size = compressBound(planes.size());
    std::string bytes(size, '\0');
    // A higher level takes several times as long, for a few percent.
    if (compress2(reinterpret_cast<Bytef*>(bytes.data()), &size, planes.data(), planes.size(), 3) != Z_OK) {
        throw std::bad_alloc();
    }
    return base64(std::string_view(bytes).substr(0, size));
}

CodedValues coded(const std::vector<double>& values, int bits, bool may_be_logarithmic) {
    constexpr double least_share = 1e-10;
    Range range;
    range.add_all(values);
    range = range.is_empty() ? Range{0, 0} : range;
    const bool fades = may_be_logarithmic && range.high > 1e-290 && range.low > -least_share * range.high &&
                       range.low < 1e-3 * range.high;
    CodedValues result{fades, fades ? least_share * range.high : range.low, range.high,
                       (1U << (bits + (fades ? 2 : 0))) - 1};
    const double first_code = fades ? 2 : 1;
    std::vector<std::uint32_t> codes;
    codes.reserve(values.size());
    for (const double value : values) {
        // Halves do not overflow.
        const double share = fades ? std::log(std::max(value / result.low, 1.0)) / -std::log(least_share)
                                   : (value / 2 - range.low / 2) / (range.high / 2 - range.low / 2);
        const double code = fades && value < result.low
                                ? 1
                                : first_code + (result.last_code - first_code) * (share > 0 ? std::min(share, 1.0) : 0);
        codes.push_back(std::isfinite(value) ? static_cast<std::uint32_t>(std::lround(code)) : 0);
    }
    result.codes = packed(codes);
    return result;
}

}  // namespace fluxmarch
