// All that a command shows people. Every text is plain, and is escaped where it is written.
#pragma once

#include "host/backends/engine.hpp"
#include "host/text/summary.hpp"

namespace fluxmarch {

constexpr const char* rate_label = "million cell updates a second";

struct Figure {
    // Of its file.
    std::string name;
    // As SVG: one, or one for each of the report's frames.
    std::vector<std::string> pictures;
};

struct Sheet {
    // Of its CSV file.
    std::string name;
    // The first is the header.
    std::vector<Names> rows;
};

struct Report {
    std::string command;
    Summary summary;
    // What went wrong.
    Names failures{};
    Names frame_labels{};
    std::vector<Figure> figures{};
    std::vector<Sheet> sheets{};
    std::string case_text{};

    void add_figure(const std::string& name, const std::string& svg) { figures.push_back({name, {svg}}); }
};

// The title, and what is solved with what.
Summary heading_of(const Case& description);
Summary summary_of(const Engine& engine);

// A report that so far holds the case.
Report report_on(const std::string& command, const Case& description);

// For a sheet: it reads back exactly, or is empty if the number is not known.
std::string exact_text(double number);

}  // namespace fluxmarch
