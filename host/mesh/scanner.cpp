#include "host/mesh/scanner.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

#include <fmt/core.h>

#include "host/support/words.hpp"

namespace fluxmarch {
namespace {

bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

}  // namespace

Scanner::Scanner(std::string_view bytes, std::string source) : bytes_(bytes), source_(std::move(source)) {
    position_ = bytes.substr(0, 3) == "\xEF\xBB\xBF" ? 3 : 0;
}

bool Scanner::at_end() {
    while (position_ < bytes_.size() && is_space(bytes_[position_])) {
        ++position_;
    }
    return position_ == bytes_.size();
}

bool Scanner::line_has_more() {
    while (position_ < bytes_.size() && is_space(bytes_[position_]) && bytes_[position_] != '\n') {
        ++position_;
    }
    return position_ < bytes_.size() && bytes_[position_] != '\n';
}

std::string_view Scanner::line() {
    line_has_more();
    std::string_view rest = bytes_.substr(position_, bytes_.find('\n', position_) - position_);
    position_ = std::min(position_ + rest.size() + 1, bytes_.size());
    while (!rest.empty() && is_space(rest.back())) {
        rest.remove_suffix(1);
    }
    return rest;
}

std::string_view Scanner::word() {
    if (at_end()) {
        fail_at_end();
    }
    const std::size_t start = position_;
    while (position_ < bytes_.size() && !is_space(bytes_[position_])) {
        ++position_;
    }
    return bytes_.substr(start, position_ - start);
}

bool Scanner::take(std::string_view expected) {
    const bool is_next = !at_end() && bytes_.substr(position_, expected.size()) == expected;
    position_ += is_next ? expected.size() : 0;
    return is_next;
}

bool Scanner::skip_past(const std::string& marker) {
    const std::size_t found = bytes_.find(marker, position_);
    position_ = std::min(found, bytes_.size());
    line();
    return found != std::string_view::npos;
}

template <class Number>
Number Scanner::binary() {
    if (bytes_.size() - position_ < sizeof(Number)) {
        fail_at_end();
    }
    std::array<char, sizeof(Number)> raw{};
    bytes_.copy(raw.data(), raw.size(), position_);
    position_ += raw.size();
    if (swaps_bytes_) {
        std::reverse(raw.begin(), raw.end());
    }
    Number number{};
    std::memcpy(&number, raw.data(), raw.size());
    return number;
}

template <class Number>
Number Scanner::text(const char* kind) {
    const std::string_view digits = word();
    const char* const end = digits.data() + digits.size();
    Number number{};
    const auto [stop, problem] = std::from_chars(digits.data() + (digits[0] == '+' ? 1 : 0), end, number);
    if (problem != std::errc{} || stop != end) {
        if (position_ == bytes_.size()) {
            fail_at_end();
        }
        fail(fmt::format("{} should stand where {} does. Check the counts above it, or save the mesh again", kind,
                         in_quotes(std::string(digits.substr(0, 100)))));
    }
    return number;
}

void Scanner::read_byte_order() {
    has_binary_ = true;
    const auto one = binary<std::int32_t>();
    swaps_bytes_ = one == 1 << 24;
    if (one != 1 && !swaps_bytes_) {
        fail("the mark of the byte order is wrong. Copy the file again as binary, with no change of line endings");
    }
}

Index Scanner::integer(int width) {
    if (!is_binary_) {
        return text<Index>("a whole number");
    }
    return width == 4 ? binary<std::int32_t>() : binary<std::int64_t>();
}

Index Scanner::count(int width) {
    const Index number = integer(width);
    if (number < 0 || static_cast<std::size_t>(number) > bytes_.size() - position_) {
        fail(fmt::format(
            "a count of {} does not fit the {} that are left, so the file is cut off or damaged. Copy or save it again",
            number, counted(static_cast<double>(bytes_.size() - position_), "byte")));
    }
    return number;
}

double Scanner::real() { return is_binary_ ? binary<double>() : text<double>("a number"); }

Point Scanner::point() { return {{real(), real(), real()}}; }

void Scanner::fail(const std::string& message) const {
    if (has_binary_) {
        throw InputError({source_, 0, fmt::format("byte {}", position_)}, message);
    }
    const std::string_view before = bytes_.substr(0, position_ > 0 ? position_ - 1 : 0);
    throw InputError({source_, 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n')), ""}, message);
}

void Scanner::fail_at_end() const { fail("the file is cut off here. Copy or save it again"); }

}  // namespace fluxmarch
