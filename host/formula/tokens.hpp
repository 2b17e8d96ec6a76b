#pragma once

#include <string>
#include <vector>

namespace fluxmarch {

struct Token {
    enum class Kind { number, name, symbol, end };

    Kind kind;
    std::string text;
    std::size_t position;
    double number = 0;
};

// The last token is always an `end`. Throws FormulaError.
std::vector<Token> tokenize(const std::string& formula);

bool is_name(const std::string& text);

}  // namespace fluxmarch
