// The library: load a case, run it, and read its fields. It writes no files, and prints nothing.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace fluxmarch {

// Its message is the one that the program would print.
class Error : public std::runtime_error {
public:
    Error(const std::string& message, int exit_code) : std::runtime_error(message), exit_code_(exit_code) {}

    // As the program's: 2 for bad input or a back end that is not available, 3 for diverged or not converged.
    int exit_code() const { return exit_code_; }

private:
    int exit_code_;
};

// The end of a run. Each list has an entry for each control volume, in the order of final.csv.
class Solution {
public:
    std::vector<std::string> field_names() const;
    // Throws Error if there is no such field.
    std::vector<double> field(const std::string& name) const;
    std::vector<std::array<double, 3>> centres() const;
    std::vector<double> volumes() const;

    double time() const;
    std::int64_t steps() const;
    std::vector<std::string> warnings() const;
    // What summary.json would hold.
    std::string summary_json() const;

private:
    friend class Solver;
    struct Data;
    explicit Solution(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

    std::shared_ptr<const Data> data_;
};

// A checked case, and where to run it. Every function may throw Error.
class Solver {
public:
    // A file, or the name of a shipped case. Each override is KEY=VALUE, as after --set.
    static Solver from_file(const std::string& path, const std::vector<std::string>& overrides = {});
    // Paths in the text are relative to the working folder.
    static Solver from_text(const std::string& toml, const std::vector<std::string>& overrides = {});

    // Copies that run as with --backend, --precision and --threads.
    [[nodiscard]] Solver with_backend(const std::string& name) const;
    [[nodiscard]] Solver with_precision(const std::string& name) const;
    [[nodiscard]] Solver with_threads(int count) const;

    // Each call starts from the initial state. All runs of a process must come from one thread.
    Solution run() const;

private:
    struct Data;
    explicit Solver(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

    std::shared_ptr<const Data> data_;
};

}  // namespace fluxmarch
