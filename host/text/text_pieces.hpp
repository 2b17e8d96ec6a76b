// Decodes a text file a piece at a time, so that its size does not matter.
#pragma once

#include <istream>
#include <optional>
#include <string>

#include "host/text/encoding.hpp"

namespace fluxmarch {

class TextPieces {
public:
    static constexpr std::size_t longest_line = 16 << 20;

    TextPieces(std::istream& file, std::string source, std::size_t usual_bytes = 1 << 20);

    // Whole lines, as decode_text gives them, or nothing at the end. Throws InputError.
    std::string next();

private:
    void read_more();
    // Gives the length of the whole lines that are then held.
    std::size_t read_to_a_line_end();

    std::istream& file_;
    std::string source_;
    std::size_t usual_bytes_;
    std::string bytes_;
    Encoding encoding_{};
};

}  // namespace fluxmarch
