#include "host/output/unrecorded_files.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include <fmt/format.h>

#include "host/files/file_stamp.hpp"
#include "host/output/result_names.hpp"
#include "host/plot/markup.hpp"
#include "host/report/page.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_page = 64 << 20;

std::string last_line_of(const fs::path& path) {
    const std::int64_t bytes = stamp_of(path).bytes;
    std::string text(static_cast<std::size_t>(std::clamp<std::int64_t>(bytes, 0, 256)), '\0');
    const auto count = static_cast<std::streamsize>(text.size());
    std::ifstream(path, std::ios::binary).seekg(bytes - count).read(text.data(), count);
    return text.substr(text.rfind('\n', text.size() - 2) + 1);
}

class UnrecordedFolder {
public:
    UnrecordedFolder(const fs::path& folder, const std::string& command) : folder_(folder), command_(command) {}

    Names files() {
        const std::string json = json_name(command_);
        if (file_starts_with(folder_ / json, "{\n  \"format\": 1,\n  \"status\": ") &&
            last_line_of(folder_ / json) == "}\n") {
            add_witness(json);
        }
        const bool holds_run = command_ == "run" && file_starts_with(folder_ / "case.toml", case_heading);
        if (holds_run) {
            add_march();
        }
        const std::string page = add_report();
        if (holds_run && is_case_unchanged(page)) {
            found_.emplace_back("case.toml");
        }
        add_sheets();
        return found_;
    }

private:
    // People do not edit these, so they tell when the command ended.
    void add_witness(const std::string& name) {
        found_.push_back(name);
        end_ = std::max(end_, stamp_of(folder_ / name).time);
    }

    // A copy of the folder has its files in any order, but within moments.
    bool is_as_written(const std::string& name, std::string_view opening) const {
        constexpr std::int64_t microseconds_of_a_copy = 2'000'000;
        return file_starts_with(folder_ / name, opening) &&
               stamp_of(folder_ / name).time <= end_ + microseconds_of_a_copy;
    }

    void add_march() {
        for (const std::string& name : names_in(folder_, "frames")) {
            if (number_of_frame(name)) {
                add_witness(name);
            }
        }
        end_ = std::max(end_, stamp_of(folder_ / "checkpoint.h5").time);
        if (is_as_written("solution.pvd", "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\"") &&
            last_line_of(folder_ / "solution.pvd") == "</VTKFile>\n") {
            found_.emplace_back("solution.pvd");
        }
        for (const auto& [name, opening] :
             {std::pair{"final.csv", "x,y,z,volume,"}, {"history.csv", "step,time,dt,"}}) {
            if (is_as_written(name, opening) &&
                last_line_of(folder_ / name).find_first_not_of("0123456789+-.,e\nnainf") == std::string::npos) {
                found_.emplace_back(name);
            }
        }
    }

    // The page holds each of its plots, so it tells them from copies and from edited ones. Gives its text.
    std::string add_report() {
        std::string page;
        for (const std::string& name : {page_name(command_), std::string("report.html")}) {
            if (file_starts_with(folder_ / name, fmt::format("{}{} -->", page_opening, command_))) {
                page = start_of_file(folder_ / name, largest_page);
                if (is_as_written(name, page_opening) && last_line_of(folder_ / name) == "</html>\n") {
                    found_.push_back(name);
                }
            }
        }
        constexpr std::string_view opening = "<figure id=\"";
        for (std::size_t place = page.find(opening); place < page.size(); place = page.find(opening, place)) {
            place += opening.size();
            const std::string figure = page.substr(place, page.find_first_of("\"/.", place) - place);
            const std::string plot = start_of_file(folder_ / plot_name(command_, figure), largest_page);
            if (!plot.empty() && page.find(">" + plot + "</div></figure>", place) < page.size()) {
                found_.push_back(plot_name(command_, figure));
            }
        }
        return page;
    }

    // The page holds the case, unless that is long. A run writes the case before all else.
    bool is_case_unchanged(const std::string& page) const {
        constexpr std::size_t longest_in_page = 60'000;
        const std::string text = start_of_file(folder_ / "case.toml", longest_in_page);
        if (page.empty() || text.size() == longest_in_page) {
            return stamp_of(folder_ / "case.toml").time <= end_;
        }
        return page.find("<pre>" + escaped(text.substr(case_heading.size())) + "</pre>") < page.size();
    }

    void add_sheets() {
        constexpr std::array<std::pair<std::string_view, std::string_view>, 6> sheets{{
            {"bench.csv", "name,cells,steps,"},
            {"compare.csv", "cells,backend,threads,"},
            {"converge.csv", "scheme,integrator,cells,"},
            {"stability.csv", "cfl,growth,stable\n"},
            {"stability-all.csv", "scheme,integrator,prediction,"},
            {"stability-map.csv", "predicted_courant,"},
        }};
        for (const auto& [name, opening] : sheets) {
            if (name.rfind(command_, 0) == 0 && is_as_written(std::string(name), opening)) {
                found_.emplace_back(name);
            }
        }
    }

    const fs::path& folder_;
    const std::string& command_;
    std::int64_t end_ = 0;
    Names found_;
};

}  // namespace

Names unrecorded_files(const fs::path& folder, const std::string& command) {
    return UnrecordedFolder(folder, command).files();
}

}  // namespace fluxmarch
