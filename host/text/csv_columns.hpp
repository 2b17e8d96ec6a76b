// Columns of numbers from a CSV file, as a program or a spreadsheet saves it.
#pragma once

#include <vector>

#include "host/text/words.hpp"

namespace fluxmarch {

struct CsvColumns {
    // The required ones and then the optional ones. One that the file lacks is empty.
    std::vector<std::vector<double>> values;
    // Of each row that is kept.
    std::vector<int> lines;
    std::size_t rows = 0;
};

// Rows past `most_rows` are only counted. Throws InputError.
CsvColumns read_csv_columns(std::string bytes, const std::string& source, const Names& required, const Names& optional,
                            std::size_t most_rows);

}  // namespace fluxmarch
