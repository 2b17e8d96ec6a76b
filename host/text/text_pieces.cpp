#include "host/text/text_pieces.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/read_file.hpp"

namespace fluxmarch {

TextPieces::TextPieces(std::istream& file, std::string source, std::size_t usual_bytes)
    : file_(file), source_(std::move(source)), usual_bytes_(usual_bytes) {
    read_more();
    encoding_ = encoding_of(bytes_);
}

void TextPieces::read_more() {
    const std::size_t held = bytes_.size();
    bytes_.resize(held + usual_bytes_);
    file_.read(bytes_.data() + held, static_cast<std::streamsize>(usual_bytes_));
    bytes_.resize(held + static_cast<std::size_t>(file_.gcount()));
    refuse_unreadable(file_, source_);
}

std::size_t TextPieces::read_to_a_line_end() {
    for (std::size_t searched = 0; !file_.eof(); read_more()) {
        const std::size_t length = length_of_whole_lines(std::string_view(bytes_).substr(searched), encoding_);
        if (length > 0) {
            return searched + length;
        }
        if (bytes_.size() > longest_line) {
            throw InputError({source_, 0, ""},
                             fmt::format("a line has {} MB or more, and the limit is {} MB. Check that it is the "
                                         "right file",
                                         bytes_.size() >> 20, longest_line >> 20));
        }
        // The last unit may be a carriage return, which the next one decides on.
        searched = (std::max(bytes_.size() / encoding_.unit, std::size_t{1}) - 1) * encoding_.unit;
    }
    return bytes_.size();
}

std::string TextPieces::next() {
    const std::size_t length = read_to_a_line_end();
    const std::string piece = bytes_.substr(0, length);
    bytes_.erase(0, length);
    return decode_text(piece, encoding_);
}

}  // namespace fluxmarch
