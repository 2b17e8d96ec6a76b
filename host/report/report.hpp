// All that a command shows people. Every text is plain, and is escaped where it is written.
#pragma once

#include "host/backends/engine.hpp"
#include "host/plot/picture.hpp"
#include "host/text/summary.hpp"

namespace fluxmarch {

constexpr const char* rate_label = "million cell updates a second";

struct Figure {
    // Of its file.
    std::string name;
    Picture picture;
    // Whether the page's viewer shows all that it does.
    bool repeats_viewer = false;
    // The bytes of a GIF over all frames, if that was asked for.
    std::string animation{};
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
    // The facts of the summary that have these labels stand above the plots, and all else below them.
    Names leading_labels{"case"};
    // As JSON: the frames of a run, for the scripts of the page.
    std::string viewer{};
    std::vector<Figure> figures{};
    std::vector<Sheet> sheets{};
    std::string case_text{};

    // With its plots as SVG.
    bool has_page = true;
    bool has_png = false;

    void add_figure(const std::string& name, Picture picture) { figures.push_back({name, std::move(picture)}); }
};

// The title, and what is solved with what.
Summary heading_of(const Case& description);
Summary summary_of(const Engine& engine);

// A report that so far holds the case.
Report report_on(const std::string& command, const Case& description);

// For a sheet: it reads back exactly, or is empty if the number is not known.
std::string exact_text(double number);

}  // namespace fluxmarch
