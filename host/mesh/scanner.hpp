// Reads a mesh file's words and numbers, as text or as binary. Every function throws InputError with the place.
#pragma once

#include <string_view>

#include "host/support/errors.hpp"
#include "kernels/model/box.hpp"

namespace fluxmarch {

class Scanner {
public:
    Scanner(std::string_view bytes, std::string source);

    // Whether only white space is left.
    bool at_end();
    // The rest of the line, trimmed.
    std::string_view line();
    std::string_view word();
    // Takes this word, in any letter case, if it comes next.
    bool take(std::string_view expected);
    // Goes past the next line that starts with `marker`, or says that there is none.
    bool skip_past(const std::string& marker);
    bool line_has_more();

    // Numbers are binary from here on, until the next call. `width` is then their size in bytes.
    void set_binary(bool is_binary) { is_binary_ = is_binary; }
    void read_byte_order();
    Index integer(int width = 4);
    // Of things that follow, each of which takes at least a byte. So a wrong count cannot cause a large allocation.
    Index count(int width = 4);
    double real();
    Point point();

    [[noreturn]] void fail(const std::string& message) const;
    [[noreturn]] void fail_at_end() const;

private:
    template <class Number>
    Number binary();
    template <class Number>
    Number text(const char* kind);

    std::string_view bytes_;
    std::string source_;
    std::size_t position_ = 0;
    bool is_binary_ = false;
    bool has_binary_ = false;
    bool swaps_bytes_ = false;
    bool has_decimal_commas_ = false;
};

}  // namespace fluxmarch
