// The library: load a case, run it whole or step by step, and read its fields. It writes no files, and prints nothing.
#pragma once

#include <array>
#include <cstddef>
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
    // A back end that is not available counts as bad input. More kinds may be added.
    enum class Kind { bad_input, diverged, not_converged };

    Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

    Kind kind() const { return kind_; }

private:
    Kind kind_;
};

// The state of a run. Each list has an entry for each control volume, in the order of final.csv.
class Solution {
public:
    Solution(const Solution&) = default;
    Solution& operator=(const Solution&) = default;

    std::vector<std::string> field_names() const;
    // Throws Error if there is no such field.
    std::vector<double> field(const std::string& name) const;
    std::vector<std::array<double, 3>> centres() const;
    std::vector<double> volumes() const;
    // The cells along each axis of a box, of which x is the fastest. Any other mesh gives one count.
    std::vector<std::size_t> shape() const;

    double time() const;
    std::int64_t steps() const;
    std::vector<std::string> warnings() const;
    // What summary.json would hold.
    std::string summary_json() const;

private:
    friend class Run;
    friend class Solver;
    struct Data;
    explicit Solution(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

    std::shared_ptr<const Data> data_;
};

// A run that goes on only as far as it is asked to, which may be beyond its case's end. Copies are the same run.
// Every function may throw Error, and the run then holds its last good state.
class Run {
public:
    Run(const Run&) = default;
    Run& operator=(const Run&) = default;

    // The steps are those of a whole run that has frames at these times.
    void advance_to(double time);
    void advance_steps(std::int64_t count);

    double time() const;
    std::int64_t steps() const;

    // One value for each control volume, in the order of final.csv.
    std::vector<double> field(const std::string& name) const;
    void set_field(const std::string& name, const std::vector<double>& values);

    // A copy of the present state.
    Solution solution() const;

private:
    friend class Solver;
    struct Data;
    explicit Run(std::shared_ptr<Data> data) : data_(std::move(data)) {}

    std::shared_ptr<Data> data_;
};

// A checked case, and where to run it. Every function may throw Error.
class Solver {
public:
    // Copies are cheap, so no move leaves an empty one behind.
    Solver(const Solver&) = default;
    Solver& operator=(const Solver&) = default;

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
    // The same at time 0, for a case that is not steady.
    Run start() const;

private:
    struct Data;
    explicit Solver(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

    std::shared_ptr<const Data> data_;
};

}  // namespace fluxmarch
