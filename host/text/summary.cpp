#include "host/text/summary.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/text/printable.hpp"

namespace fluxmarch {

std::string table_text(std::vector<Names> rows, const std::string& alignments) {
    std::vector<std::size_t> widths(alignments.size());
    for (Names& row : rows) {
        std::transform(row.begin(), row.end(), row.begin(), printable);
        std::transform(row.begin(), row.end(), widths.begin(), widths.begin(),
                       [](const std::string& cell, std::size_t width) { return std::max(cell.size(), width); });
    }
    std::string text;
    for (const Names& row : rows) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - row[column].size(), ' ');
            line += "  " + (alignments[column] == '<' ? row[column] + padding : padding + row[column]);
        }
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string Summary::text() const {
    std::string result = title.empty() ? "" : printable(title) + "\n";
    std::size_t label_width = 9;
    for (const Block& block : blocks) {
        label_width = std::max(block.label.size(), label_width);
    }
    bool follows_table = false;
    for (const Block& block : blocks) {
        const bool is_table = !block.rows.empty();
        result += is_table || follows_table ? "\n" : "";
        result += is_table ? table_text(block.rows, block.alignments)
                           : fmt::format("  {:<{}}{}\n", printable(block.label),
                                         block.label.empty() ? 0 : label_width + 1, printable(block.text));
        follows_table = is_table;
    }
    return result;
}

}  // namespace fluxmarch
