// Walks the lines of a CSV text. One whose quoted cell holds line breaks comes whole, with the lines that it spans.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace fluxmarch {

// A spreadsheet's #N/A and #DIV/0! are no comments.
bool is_comment(std::string_view line);

class CsvLines {
public:
    explicit CsvLines(std::string_view all) : rest_(all) {}

    // Of the file's line on which the text starts.
    int number = 0;
    // With plain signs.
    std::string text;
    // Any of them may part cells, until the header has shown which does.
    std::string separators = ",; \t";
    // If set, it gives `rest` followed by more whole lines, or by nothing at the end of the file.
    std::function<std::string_view(std::string_view rest)> read_on;

    bool advance();
    // Past comments and empty lines.
    bool advance_to_row();

private:
    bool extend();

    std::string_view rest_;
    long long lines_passed_ = 0;
};

}  // namespace fluxmarch
