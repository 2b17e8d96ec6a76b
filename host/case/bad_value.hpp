#pragma once

#include <string>

#include "kernels/model/problem.hpp"

namespace fluxmarch {

inline bool has_sign(double value, Sign sign) {
    return sign == Sign::any || value > 0 || (sign == Sign::not_negative && value == 0);
}

// What is wrong with a value that is not finite or lacks its sign, as "is negative. Keep it at 0 or above".
std::string complaint_about(bool is_finite, Sign sign, const std::string& place = "");
std::string complaint_about_tensor(const std::string& place);

}  // namespace fluxmarch
