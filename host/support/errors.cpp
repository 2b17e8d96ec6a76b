#include "host/support/errors.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace fluxmarch {

std::string Origin::locate(const std::string& message) const {
    const std::string place = line > 0 ? fmt::format("{}:{}", source, line) : source;
    return key.empty() ? fmt::format("{}: {}", place, message) : fmt::format("{}: {}: {}", place, key, message);
}

void Warnings::add(const std::string& message) {
    constexpr std::size_t most_warnings = 100;
    if (messages_.size() == most_warnings || std::count(messages_.begin(), messages_.end(), message) > 0) {
        return;
    }
    messages_.push_back(message);
    if (show_) {
        show_(message);
    }
}

}  // namespace fluxmarch
