// Rows of numbers from a CSV file, as a program or a spreadsheet saves it.
#pragma once

#include <functional>
#include <istream>
#include <string_view>

#include "host/text/words.hpp"

namespace fluxmarch {

// The values are those of the required columns and then the optional ones, with NaN for one that the file lacks.
using RowVisitor = std::function<void(const std::vector<double>& values, int line)>;

// Holds only a piece of the file at a time, and gives the count of rows. Those past `most_rows` are only counted.
// Throws InputError.
std::size_t read_csv_rows(std::istream& file, const std::string& source, const Names& required, const Names& optional,
                          std::size_t most_rows, const RowVisitor& visit);

// The names of columns, as the header has them.
struct CsvColumns {
    Names numbers;
    // They follow the others. Where one holds no number its value is NaN.
    Names texts;
};

// `texts` are the cells of those columns.
using TextRowVisitor =
    std::function<void(const std::vector<double>& values, const std::vector<std::string_view>& texts, int line)>;

// The same for columns that are chosen once the header is known. That is the line that names `column`.
void read_chosen_rows(std::istream& file, const std::string& source, const std::string& column,
                      const std::function<CsvColumns(const Names& header)>& choose, const TextRowVisitor& visit);

}  // namespace fluxmarch
