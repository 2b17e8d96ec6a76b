#include "host/text/text_pieces.hpp"

#include <sstream>

#include <doctest/doctest.h>

namespace fluxmarch::test {

namespace {

std::string in_utf16(std::u16string_view text, bool is_big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(is_big_endian ? unit >> 8 : unit & 0xFF);
        bytes += static_cast<char>(is_big_endian ? unit & 0xFF : unit >> 8);
    }
    return bytes;
}

}  // namespace

TEST_CASE("a text read in pieces of any size is whole lines, and loses nothing at a cut") {
    // In UTF-16, the two letters after the e hold the bytes of a line feed across their border.
    const std::string expected = "ab\n\u00E9\u0A20\u2000\u0A20\n\n\U0001F600,1\nlast";
    const std::u16string wide = u"ab\r\n\u00E9\u0A20\u2000\u0A20\r\r\U0001F600,1\r\nlast";
    for (const std::string& bytes :
         {expected, std::string("\uFEFFab\r\n\xE9\u0A20\u2000\u0A20\r\r\n\U0001F600,1\rlast\x1A"),
          in_utf16(wide, false), in_utf16(wide, true), in_utf16(u"\uFEFF" + wide, false),
          in_utf16(u"\uFEFF" + wide, true)}) {
        for (std::size_t size = 8; size <= bytes.size() + 1; ++size) {
            std::istringstream file(bytes);
            TextPieces pieces(file, "text", size);
            std::string text;
            for (std::string piece; !(piece = pieces.next()).empty(); text += piece) {
                CHECK((text.empty() || text.back() == '\n'));
            }
            CHECK(text == expected);
        }
    }
}

}  // namespace fluxmarch::test
