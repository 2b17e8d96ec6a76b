// What can go wrong, and where in a case it did.
#pragma once

#include <algorithm>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace fluxmarch {

// Where a setting was written.
struct Origin {
    // A file, or the option that overrode it.
    std::string source;
    // 0 if there is none.
    int line = 0;
    std::string key;

    // As "cone.toml:12: mesh.cells: message".
    std::string locate(const std::string& message) const;
};

// The user's mistake, or a request that this machine cannot meet. A message gives the cause, then the cure.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    InputError(const Origin& origin, const std::string& message)
        : std::runtime_error(origin.locate(message)),
          place_length_(std::min(origin.locate("").size(), std::strlen(what()))) {}

    // The message without its place.
    const char* cause() const { return what() + place_length_; }

private:
    std::size_t place_length_ = 0;
};

// A result that could not be written.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// Keeps each warning once, and shows it as it arises.
class Warnings {
public:
    Warnings() = default;
    explicit Warnings(std::function<void(const std::string&)> show) : show_(std::move(show)) {}

    void add(const std::string& message);
    void add(const Origin& origin, const std::string& message) { add(origin.locate(message)); }
    const std::vector<std::string>& all() const { return messages_; }

private:
    std::function<void(const std::string&)> show_;
    std::vector<std::string> messages_;
};

}  // namespace fluxmarch
