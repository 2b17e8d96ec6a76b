// Pieces of messages.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernels/model/box.hpp"

namespace fluxmarch {

using Names = std::vector<std::string>;

// The name that `word` is most likely a slip for, if any is close.
std::optional<std::string> near_miss(const std::string& word, const Names& names);

// "a, b or c".
std::string list_of(const Names& names, const std::string& last_joint);

// 'Did you mean "b"? Use a, b or c', without the question if nothing is close.
std::string suggest(const std::string& word, const Names& names);

// In quotation marks, and cut short if it is long.
std::string in_quotes(const std::string& text);

// "1 cell", "65,536 cells".
std::string counted(double count, const std::string& noun);

std::string bytes_text(double bytes);
std::string seconds_text(double seconds);
// "1.25 G", for a rate.
std::string rate_text(double rate);
// "(x, y) = (0.5, 1)".
std::string point_text(const Point& point, int dimension);
// "256 x 256".
std::string cells_text(const Box& box);

constexpr char axis_name(int axis) { return static_cast<char>('x' + axis); }

}  // namespace fluxmarch
