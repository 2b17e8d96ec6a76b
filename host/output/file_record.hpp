// The files that one command has written to a folder. Any other file there, and one that has changed, is the user's.
// Each command has a record of its own, since a study may share the folder with a run that is under way.
#pragma once

#include <fstream>
#include <functional>
#include <map>

#include "host/files/whole_file.hpp"
#include "host/support/errors.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

// Names are relative to the folder. All that writes may throw FileError.
class FileRecord {
public:
    // Changes nothing.
    FileRecord(std::filesystem::path folder, const std::string& command);

    const std::filesystem::path& folder() const { return folder_; }

    // Whether the file was written once, whatever has become of it.
    bool lists(const std::string& name) const { return stamps_.count(name) > 0; }
    // Whether it is there as it was written.
    bool owns(const std::string& name) const;
    // Whether something of the user's has this name.
    bool is_taken(const std::string& name) const;
    // Throws InputError if any is taken.
    void refuse_to_replace(const Names& names) const;

    // Writes a file, and gives its name. If `name` is taken, that is another one, with a warning.
    std::string write(const std::string& name, const std::function<void(WholeFile&)>& fill, Warnings& warnings);
    std::string write(const std::string& name, std::string_view text, Warnings& warnings);
    // For a file that is put in place by other means, and only after this call.
    void add(const std::string& name, const FileStamp& stamp);
    // Gives a file that it lists a second name, to which it may be moved.
    void add_alias(const std::string& name, const std::string& alias) { add(alias, stamps_.at(name).back()); }

    // Of the files that it owns.
    void remove_if(const std::function<bool(const std::string& name)>& is_spare);
    // Waits until the record is on the disk.
    void sync() const;

private:
    bool is_outdated(const std::string& json) const;
    void rewrite();

    std::filesystem::path folder_;
    std::filesystem::path path_;
    // A kill may fall between an entry and its file, so a name's earlier stamps hold too.
    std::map<std::string, std::vector<FileStamp>> stamps_;
    std::ofstream log_;
};

}  // namespace fluxmarch
