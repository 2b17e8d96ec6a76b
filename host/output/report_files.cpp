#include "host/output/report_files.hpp"

#include <fstream>

#include <fmt/format.h>

#include "host/output/folders.hpp"
#include "host/output/whole_file.hpp"
#include "host/plot/canvas.hpp"
#include "host/report/page.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

// The word that follows `opening`, if the file begins with that.
std::string word_after(const fs::path& path, std::string_view opening) {
    std::error_code ignored;
    std::string head(opening.size() + 32, ' ');
    if (fs::is_regular_file(path, ignored)) {
        std::ifstream(path).read(head.data(), static_cast<std::streamsize>(head.size()));
    }
    const std::size_t start = head.find_first_not_of(' ', opening.size());
    return head.rfind(opening, 0) == 0 && start != std::string::npos
               ? head.substr(start, head.find_first_not_of("abcdefghijklmnopqrstuvwxyz", start) - start)
               : "";
}

fs::path page_named_for(const fs::path& folder, const std::string& command) {
    return folder / fmt::format("report-{}.html", command);
}

// report.html is always the newest report, unless it is the user's own file.
fs::path make_way_for_page(const fs::path& folder, const std::string& command, Warnings& warnings) {
    fs::path page = folder / "report.html";
    const std::string owner = word_after(page, page_opening);
    std::error_code problem;
    if (!owner.empty()) {
        fs::rename(page, page_named_for(folder, owner), problem);
    }
    if (fs::exists(page, problem)) {
        warnings.add(fmt::format("{} is not a report that fluxmarch may replace, so this one is {}", page.string(),
                                 page_named_for(folder, command).string()));
        page = page_named_for(folder, command);
    }
    return page;
}

std::string csv_cell(const std::string& text) {
    std::string quoted = "\"";
    for (const char letter : text) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return text.find_first_of(",\"\r\n") == std::string::npos ? text : quoted + '"';
}

}  // namespace

fs::path write_report(const fs::path& folder, const Report& report, Warnings& warnings) {
    remove_report(folder, report.command);
    for (const Sheet& sheet : report.sheets) {
        std::string text;
        for (Names row : sheet.rows) {
            std::transform(row.begin(), row.end(), row.begin(), csv_cell);
            text += fmt::format("{}\n", fmt::join(row, ","));
        }
        write_whole_file(folder / (sheet.name + ".csv"), text);
    }
    for (const Figure& figure : report.figures) {
        prepare_folder(folder / "plots");
        write_whole_file(folder / "plots" / fmt::format("{}-{}.svg", report.command, figure.name),
                         figure.pictures.back());
    }
    fs::path page = make_way_for_page(folder, report.command, warnings);
    write_whole_file(page, page_of(report, warnings));
    return page;
}

void remove_report(const fs::path& folder, const std::string& command) {
    std::error_code ignored;
    for (const fs::path& page : {folder / "report.html", page_named_for(folder, command)}) {
        if (word_after(page, page_opening) == command) {
            fs::remove(page, ignored);
        }
    }
    for (const fs::directory_entry& plot : fs::directory_iterator(folder / "plots", ignored)) {
        const std::string name = plot.path().filename().string();
        if (name.rfind(command + "-", 0) == 0 && !word_after(plot.path(), svg_opening).empty()) {
            fs::remove(plot.path(), ignored);
        }
    }
    remove_folder_if_empty(folder / "plots");
}

}  // namespace fluxmarch
