// What a command has to say to people, for the terminal and for a report alike.
#pragma once

#include "host/text/words.hpp"

namespace fluxmarch {

struct Summary {
    // A labelled fact, a sentence without a label, or a table.
    struct Block {
        std::string label;
        std::string text;
        // The first is the header.
        std::vector<Names> rows;
        // A < or a > for each column.
        std::string alignments;
    };

    std::string title;
    std::vector<Block> blocks{};

    void fact(const std::string& label, const std::string& text) { blocks.push_back({label, text, {}, ""}); }
    void say(const std::string& sentence) { fact("", sentence); }
    void table(const std::vector<Names>& rows, const std::string& alignments) {
        blocks.push_back({"", "", rows, alignments});
    }
    void append(const Summary& more) { blocks.insert(blocks.end(), more.blocks.begin(), more.blocks.end()); }

    // For a terminal.
    std::string text() const;
};

// Each column is as wide as its widest cell.
std::string table_text(std::vector<Names> rows, const std::string& alignments);

}  // namespace fluxmarch
