#include "host/plot/markup.hpp"

#include <cstdint>

#include <fmt/format.h>

#include "host/text/encoding.hpp"

namespace fluxmarch {
namespace {

// The bytes of the first character, or 0 if that is not UTF-8 that XML allows.
std::size_t length_of_character(std::string_view text) {
    const std::string_view character = first_character(text);
    const bool is_control = (character < " " && character != "\n" && character != "\t") || character == "\x7F";
    const bool is_excluded = is_control || character == "\xEF\xBF\xBE" || character == "\xEF\xBF\xBF";
    return is_valid_character(character) && !is_excluded ? character.size() : 0;
}

}  // namespace

std::string escaped(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = length_of_character(text);
        if (length == 0) {
            result += "\xEF\xBF\xBD";
        } else if (std::string_view("&<>\"'").find(text.front()) != std::string_view::npos) {
            result += fmt::format("&#{};", static_cast<int>(text.front()));
        } else {
            result += text.substr(0, length);
        }
        text.remove_prefix(length == 0 ? 1 : length);
    }
    return result;
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t first = 0; first < bytes.size(); first += 3) {
        const std::string_view group = bytes.substr(first, 3);
        std::uint32_t bits = 0;
        for (std::size_t byte = 0; byte < 3; ++byte) {
            bits = bits << 8 | (byte < group.size() ? static_cast<unsigned char>(group[byte]) : 0U);
        }
        for (std::size_t digit = 0; digit < 4; ++digit) {
            text += digit <= group.size() ? digits[bits >> (18 - 6 * digit) & 63] : '=';
        }
    }
    return text;
}

}  // namespace fluxmarch
