#include "host/case/bad_value.hpp"

#include <fmt/format.h>

namespace fluxmarch {

std::string complaint_about(bool is_finite, Sign sign, const std::string& place) {
    if (!is_finite) {
        return fmt::format(
            "is not finite{}. Look for a division by zero, an overflow, or a root or logarithm of a "
            "negative number",
            place);
    }
    return sign == Sign::positive ? fmt::format("is not positive{}. Keep it above 0", place)
                                  : fmt::format("is negative{}. Keep it at 0 or above", place);
}

std::string complaint_about_tensor(const std::string& place) {
    return fmt::format(
        "the tensor is not symmetric and positive semidefinite{}. Give one with Kxy = Kyx, Kxx >= 0 and Kxx Kyy >= "
        "Kxy^2, and so on",
        place);
}

}  // namespace fluxmarch
