#include "host/output/file_record.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/output/result_names.hpp"
#include "host/output/unrecorded_files.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

constexpr const char* record_heading = "# What fluxmarch wrote, and so may replace: bytes, CRC-32, time and name.\n";

std::string record_line(const std::string& name, const FileStamp& stamp) {
    return fmt::format("{} {} {} {}\n", stamp.bytes, stamp.checksum, stamp.time, name);
}

}  // namespace

FileRecord::FileRecord(fs::path folder, const std::string& command)
    : folder_(std::move(folder)), path_(folder_ / (".fluxmarch-" + command)) {
    std::ifstream file(path_);
    std::string name;
    const bool has_record = static_cast<bool>(std::getline(file, name));
    // A last line without its end was cut short.
    for (FileStamp stamp; file >> stamp.bytes >> stamp.checksum >> stamp.time >> name && !file.eof();) {
        if (name.front() != '/' && name.find("..") == std::string::npos) {
            stamps_[name].push_back(stamp);
        }
    }
    if (!has_record || is_outdated(json_name(command))) {
        for (const std::string& found : unrecorded_files(folder_, command)) {
            FileStamp& stamp = stamps_[found].emplace_back(stamp_of(folder_ / found));
            // Frames may be terabytes, and most are about to be removed.
            stamp.checksum = number_of_frame(found) ? FileStamp::no_checksum : checksum_of(folder_ / found);
        }
    }
}

// An older fluxmarch that ran here since has written all files anew, its JSON with other times in it, and no record.
bool FileRecord::is_outdated(const std::string& json) const {
    const std::int64_t recorded = stamp_of(path_).time;
    int newer = 0;
    std::error_code ignored;
    for (const auto& entry : stamps_) {
        if (fs::exists(folder_ / entry.first, ignored)) {
            if (stamp_of(folder_ / entry.first).time <= recorded) {
                return false;
            }
            ++newer;
        }
    }
    return newer > 1 && !owns(json);
}

bool FileRecord::owns(const std::string& name) const {
    const auto found = stamps_.find(name);
    return found != stamps_.end() &&
           std::any_of(found->second.rbegin(), found->second.rend(),
                       [&](const FileStamp& stamp) { return fits_stamp(folder_ / name, stamp); });
}

// A power cut can leave our own files empty, and nothing is lost with an empty one.
bool FileRecord::is_taken(const std::string& name) const {
    std::error_code ignored;
    return fs::exists(fs::symlink_status(folder_ / name, ignored)) && stamp_of(folder_ / name).bytes != 0 &&
           !owns(name);
}

void FileRecord::refuse_to_replace(const Names& names) const {
    Names taken;
    std::copy_if(names.begin(), names.end(), std::back_inserter(taken),
                 [&](const std::string& name) { return is_taken(name); });
    if (!taken.empty()) {
        throw InputError(fmt::format(
            "the results would replace {}, which {}{}. Move or remove {}, or choose another folder with --out",
            (folder_ / taken.front()).string(),
            lists(taken.front()) ? "has changed since fluxmarch wrote it" : "fluxmarch did not write",
            taken.size() > 1 ? ", and " + counted(static_cast<double>(taken.size() - 1), "more such file") : "",
            taken.size() > 1 ? "them" : "it"));
    }
}

std::string FileRecord::write(const std::string& name, const std::function<void(WholeFile&)>& fill,
                              Warnings& warnings) {
    std::string chosen = name;
    for (int number = 2; is_taken(chosen); ++number) {
        chosen = std::string(name).insert(name.rfind('.'), fmt::format("-{}", number));
    }
    if (chosen != name) {
        warnings.add(fmt::format("{} is not as fluxmarch wrote it, so it stays, and the new one is {}",
                                 (folder_ / name).string(), (folder_ / chosen).string()));
    }
    WholeFile file(folder_ / chosen);
    fill(file);
    add(chosen, file.close());
    file.put_in_place();
    return chosen;
}

std::string FileRecord::write(const std::string& name, std::string_view text, Warnings& warnings) {
    return write(
        name, [&](WholeFile& file) { file.write(text); }, warnings);
}

void FileRecord::add(const std::string& name, const FileStamp& stamp) {
    if (!log_.is_open()) {
        rewrite();
    }
    if (!(log_ << record_line(name, stamp) << std::flush)) {
        fail_to_write(path_);
    }
    stamps_[name].push_back(stamp);
}

void FileRecord::remove_if(const std::function<bool(const std::string& name)>& is_spare) {
    // Unrecorded files are known by one another, so they are recorded before any goes.
    if (!log_.is_open()) {
        rewrite();
    }
    std::error_code ignored;
    for (auto entry = stamps_.begin(); entry != stamps_.end();) {
        auto& [name, stamps] = *entry;
        const fs::path path = folder_ / name;
        if (is_spare(name) && owns(name)) {
            fs::remove(path, ignored);
        }
        while (stamps.size() > 1 && !fits_stamp(path, stamps.back())) {
            stamps.pop_back();
        }
        stamps.erase(stamps.begin(), stamps.end() - 1);
        // A frame that is kept may have been moved away for a while.
        entry = is_spare(name) && !fs::exists(path, ignored) ? stamps_.erase(entry) : std::next(entry);
    }
    rewrite();
}

void FileRecord::sync() const {
    std::error_code ignored;
    if (fs::exists(path_, ignored)) {
        sync_file(path_, path_);
    }
}

void FileRecord::rewrite() {
    WholeFile file(path_);
    file.write(record_heading);
    for (const auto& [name, stamps] : stamps_) {
        for (const FileStamp& stamp : stamps) {
            file.write(record_line(name, stamp));
        }
    }
    file.finish();
    log_ = std::ofstream(path_, std::ios::app);
}

}  // namespace fluxmarch
