// Long series of numbers that need not fit into memory. Every function may throw FileError.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

namespace fluxmarch {

// It only grows. Past a few megabytes it moves to a file that has no name, and so goes when the process does.
class Spool {
public:
    Spool() = default;
    Spool(const Spool&) = delete;
    Spool& operator=(const Spool&) = delete;
    ~Spool();

    std::size_t size() const { return moved_ + recent_.size(); }
    void append(const std::vector<double>& numbers);
    void read(std::size_t first, std::size_t count, double* numbers) const;

private:
    void move_to_file();

    int file_ = -1;
    std::filesystem::path folder_;
    std::size_t moved_ = 0;
    std::vector<double> recent_;
};

// While one lives, spools keep their files in this folder. The system's own for such files may be small, or be memory.
class SpoolFolder {
public:
    // Without a folder they drop what they would move, and read it as NaN.
    explicit SpoolFolder(std::optional<std::filesystem::path> folder);
    SpoolFolder(const SpoolFolder&) = delete;
    SpoolFolder& operator=(const SpoolFolder&) = delete;
    ~SpoolFolder();

    const std::optional<std::filesystem::path> path;
};

// A stretch of a spool, which is cheap to copy.
class SpoolSlice {
public:
    // Without a spool, all its numbers are NaN.
    SpoolSlice(std::shared_ptr<const Spool> spool, std::size_t first, std::size_t count)
        : spool_(std::move(spool)), first_(first), count_(count) {}
    SpoolSlice() = default;
    // In a spool of their own.
    SpoolSlice(const std::vector<double>& numbers);  // NOLINT(google-explicit-constructor)

    std::size_t size() const { return count_; }
    double operator[](std::size_t place) const { return part(place, 1).numbers().front(); }
    std::vector<double> numbers() const;
    // Throws std::out_of_range.
    SpoolSlice part(std::size_t first, std::size_t count) const;

private:
    std::shared_ptr<const Spool> spool_;
    std::size_t first_ = 0;
    std::size_t count_ = 0;
};

}  // namespace fluxmarch
