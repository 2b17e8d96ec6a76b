#include "host/mesh/scanner.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#include <fmt/format.h>

#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

Scanner::Scanner(std::string_view bytes, std::string source) : bytes_(bytes), source_(std::move(source)) {}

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
    const std::string_view rest = bytes_.substr(position_, bytes_.find('\n', position_) - position_);
    position_ = std::min(position_ + rest.size() + 1, bytes_.size());
    return trimmed(rest);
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
    const bool is_next = !at_end() && find_in_any_case(bytes_.substr(position_, expected.size()), expected) == 0;
    position_ += is_next ? expected.size() : 0;
    return is_next;
}

bool Scanner::skip_past(const std::string& marker) {
    const std::size_t found = find_in_any_case(bytes_, marker, position_);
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
    if (const auto [stop, problem] = std::from_chars(digits.data(), end, number);
        problem == std::errc{} && stop == end) {
        return number;
    }
    const std::optional<TypedNumber> typed = read_number(digits);
    if (typed && typed->mark == ',' && typed->is_ambiguous && !has_decimal_commas_) {
        fail(complaint_about_mark(digits));
    }
    if (typed && (std::is_floating_point_v<Number> ||
                  (typed->value == std::round(typed->value) && std::abs(typed->value) < 1e15))) {
        has_decimal_commas_ = has_decimal_commas_ || typed->mark == ',';
        return static_cast<Number>(typed->value);
    }
    if (position_ == bytes_.size()) {
        fail_at_end();
    }
    const bool has_separators = !typed && digits.find_first_of(",;") != std::string_view::npos;
    fail(fmt::format("{} should stand where {} does. {}", kind, in_quotes(std::string(digits.substr(0, 100))),
                     has_separators ? "Separate numbers with spaces, and not with commas or semicolons"
                                    : "Check the counts above it, or save the mesh again"));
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
