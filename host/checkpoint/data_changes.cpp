#include "host/checkpoint/data_changes.hpp"

#include <sstream>

#include <fmt/format.h>

namespace fluxmarch {
namespace {

// For each datum: its checksum up to the clock's time, the last time that it is known to, and its checksum up to that.
constexpr const char* checksums_column = "data/checksums";

double time_of_clock(const Archive& archive) {
    return archive.columns.at("clock/time").at(0) + archive.columns.at("clock/time_remainder").at(0);
}

// A series of fields is read only as far as the run goes.
double known_until(const Data& data) { return data.is_series() || data.times.empty() ? HUGE_VAL : data.times.back(); }

}  // namespace

void add_data_checksums(const Case& description, Archive& archive) {
    for (const CaseData& entry : description.data) {
        const Data& data = *entry.data;
        archive.texts["data/names"] += entry.origin.key + "\n";
        std::vector<double>& column = archive.columns[checksums_column];
        column.insert(column.end(), {static_cast<double>(data.checksum(time_of_clock(archive))), known_until(data),
                                     static_cast<double>(data.checksum(known_until(data)))});
    }
}

DataChanges changes_of_data(const Case& description, const Archive& archive) {
    if (!archive.has(checksums_column)) {
        return {};
    }
    const std::vector<double>& column = archive.columns.at(checksums_column);
    Names obstacles;
    Names others;
    std::istringstream names(archive.texts.at("data/names"));
    std::size_t first = 0;
    for (std::string name; std::getline(names, name); first += 3) {
        const auto entry = std::find_if(description.data.begin(), description.data.end(),
                                        [&](const CaseData& own) { return own.origin.key == name; });
        if (entry == description.data.end()) {
            continue;
        }
        const Data& data = *entry->data;
        const std::string subject =
            entry->file.empty() ? name : fmt::format("the values of {} in {}", name, entry->file);
        if (static_cast<double>(data.checksum(time_of_clock(archive))) != column.at(first)) {
            (entry->shapes_equation ? obstacles : others).push_back(subject + " have changed");
        } else if (const double until = column.at(first + 1);
                   until <= known_until(data) && static_cast<double>(data.checksum(until)) != column.at(first + 2)) {
            others.push_back(fmt::format("{} have changed after t = {:g}", subject, time_of_clock(archive)));
        }
    }
    return {fmt::to_string(fmt::join(obstacles, "; ")), fmt::to_string(fmt::join(others, "; "))};
}

}  // namespace fluxmarch
