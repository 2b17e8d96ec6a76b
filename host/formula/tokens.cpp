#include "host/formula/tokens.hpp"

#include <algorithm>
#include <charconv>
#include <string_view>

#include <fmt/format.h>

#include "host/formula/expression.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t longest_formula = 10'000;

Token read_literal(std::string_view rest, std::size_t position) {
    double number = 0;
    const auto [end, problem] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
    const std::string text(rest.data(), end);
    if (problem != std::errc{}) {
        throw FormulaError(fmt::format("{} is out of range. Use a size between 1e-307 and 1e308", text), position);
    }
    return {Token::Kind::number, text, position, number};
}

std::string cure_for(std::string_view character) {
    if (character == "=") {
        return "Compare with ==";
    }
    if (character == "&" || character == "|") {
        return fmt::format("Write {0}{0}", character);
    }
    if (character == "%") {
        return "Write mod(a, b)";
    }
    if (character == "?") {
        return "Write if(condition, a, b)";
    }
    return "Use plain letters, digits, round brackets and + - * / ^";
}

Token read_symbol(std::string_view rest, std::size_t position) {
    for (const std::string_view symbol :
         {"**", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "^", "<", ">", "!", "(", ")", ","}) {
        if (rest.substr(0, symbol.size()) == symbol) {
            return {Token::Kind::symbol, std::string(symbol), position};
        }
    }
    const std::string_view character = first_character(rest);
    throw FormulaError(fmt::format("\"{}\" has no meaning in a formula. {}", character, cure_for(character)), position);
}

Token read_token(std::string_view rest, std::size_t position) {
    if (is_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_digit(rest[1]))) {
        return read_literal(rest, position);
    }
    if (is_in_name(rest[0])) {
        return {Token::Kind::name, std::string(rest.begin(), std::find_if_not(rest.begin(), rest.end(), is_in_name)),
                position};
    }
    return read_symbol(rest, position);
}

}  // namespace

std::vector<Token> tokenize(const std::string& formula) {
    if (formula.size() > longest_formula) {
        throw FormulaError(fmt::format("the formula has {} characters, and the limit is {}. Move parts to [constants]",
                                       formula.size(), longest_formula));
    }
    std::vector<Token> tokens;
    std::size_t position = 0;
    while ((position = formula.find_first_not_of(" \t\r\n", position)) != std::string::npos) {
        tokens.push_back(read_token(std::string_view(formula).substr(position), position));
        position += tokens.back().text.size();
    }
    tokens.push_back({Token::Kind::end, "", formula.size()});
    return tokens;
}

bool is_name(const std::string& text) {
    return !text.empty() && !is_digit(text[0]) && std::all_of(text.begin(), text.end(), is_in_name);
}

}  // namespace fluxmarch
