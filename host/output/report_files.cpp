#include "host/output/report_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/files/folders.hpp"
#include "host/output/csv.hpp"
#include "host/output/result_names.hpp"
#include "host/plot/image_files.hpp"
#include "host/plot/svg.hpp"
#include "host/report/page.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

// report.html is always the newest report, so that of another command takes that command's name.
void move_other_page_aside(const fs::path& folder) {
    const std::string head = start_of_file(folder / "report.html", page_opening.size() + 32);
    if (head.rfind(page_opening, 0) != 0) {
        return;
    }
    const std::string rest = head.substr(page_opening.size());
    const std::string owner = rest.substr(0, rest.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    const FileRecord record(folder, owner);
    if (record.owns("report.html") && !record.is_taken(page_name(owner))) {
        std::error_code stays_in_place;
        fs::rename(folder / "report.html", folder / page_name(owner), stays_in_place);
    }
}

fs::path write_page(FileRecord& record, const Report& report, Warnings& warnings) {
    const fs::path& folder = record.folder();
    move_other_page_aside(folder);
    const std::string own_name = page_name(report.command);
    const bool is_displaced = record.is_taken("report.html");
    if (is_displaced) {
        warnings.add(fmt::format("{} is not a report that fluxmarch may replace, so this one is {}",
                                 (folder / "report.html").string(), (folder / own_name).string()));
    }
    const std::string name = record.write(is_displaced ? own_name : "report.html", page_of(report, warnings), warnings);
    if (!is_displaced) {
        record.add_alias(name, own_name);
    }
    return folder / name;
}

}  // namespace

fs::path write_report(FileRecord& record, const Report& report, Warnings& warnings) {
    record.remove_if(
        [](const std::string& name) { return name.rfind("report", 0) == 0 || name.rfind("plots/", 0) == 0; });
    remove_folder_if_empty(record.folder() / "plots");
    for (const Sheet& sheet : report.sheets) {
        std::string text;
        for (Names row : sheet.rows) {
            std::transform(row.begin(), row.end(), row.begin(), csv_cell);
            text += fmt::format("{}\n", fmt::join(row, ","));
        }
        record.write(sheet.name + ".csv", text, warnings);
    }
    for (const Figure& figure : report.figures) {
        if (report.has_page || report.has_png || !figure.animation.empty()) {
            prepare_folder(record.folder() / "plots");
        }
        if (report.has_page) {
            record.write(plot_name(report.command, figure.name), svg_of(figure.picture), warnings);
        }
        if (report.has_png) {
            record.write(plot_name(report.command, figure.name, "png"), png_of(figure.picture), warnings);
        }
        if (!figure.animation.empty()) {
            record.write(plot_name(report.command, figure.name, "gif"), figure.animation, warnings);
        }
    }
    return report.has_page ? write_page(record, report, warnings) : fs::path();
}

void refuse_to_replace_study(const fs::path& folder, const std::string& command, const Names& suffixes) {
    Names names{json_name(command), command + ".csv"};
    for (const std::string& suffix : suffixes) {
        names.push_back(fmt::format("{}-{}.csv", command, suffix));
    }
    FileRecord(folder, command).refuse_to_replace(names);
}

fs::path write_study(const fs::path& folder, const Report& report, const std::string& json, Warnings& warnings) {
    prepare_folder(folder);
    FileRecord record(folder, report.command);
    record.write(json_name(report.command), json, warnings);
    return write_report(record, report, warnings);
}

}  // namespace fluxmarch
