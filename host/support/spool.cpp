#include "host/support/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>

#include <fmt/format.h>

#include "host/support/errors.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_numbers_in_memory = 1 << 18;

const SpoolFolder* chosen_spool_folder = nullptr;

std::optional<std::filesystem::path> spool_folder() {
    if (chosen_spool_folder != nullptr) {
        return chosen_spool_folder->path;
    }
    const char* const named = std::getenv("TMPDIR");
    return named != nullptr ? named : "/tmp";
}

[[noreturn]] void fail_to_spool(const std::filesystem::path& folder) {
    throw FileError(
        fmt::format("cannot keep the values of the probes in {} ({}). Make room there, or use fewer probes "
                    "or frames",
                    folder.string(), std::strerror(errno)));
}

// move is pread or pwrite, which may do only a part of the work.
template <class Move, class Byte>
bool move_all(const Move& move, int file, Byte* bytes, std::size_t first, std::size_t count) {
    for (std::size_t done = 0; done < count * sizeof(double);) {
        const ssize_t moved =
            move(file, bytes + done, count * sizeof(double) - done, static_cast<off_t>(first * sizeof(double) + done));
        if (moved <= 0) {
            return false;
        }
        done += static_cast<std::size_t>(moved);
    }
    return true;
}

}  // namespace

Spool::~Spool() {
    if (file_ >= 0) {
        close(file_);
    }
}

void Spool::append(const std::vector<double>& numbers) {
    if (recent_.size() >= most_numbers_in_memory) {
        move_to_file();
    }
    recent_.insert(recent_.end(), numbers.begin(), numbers.end());
}

void Spool::move_to_file() {
    if (const std::optional<std::filesystem::path> folder = file_ < 0 ? spool_folder() : std::nullopt) {
        folder_ = *folder;
        std::string name = folder_ / ".fluxmarch-spool-XXXXXX";
        file_ = mkostemp(name.data(), O_CLOEXEC);
        if (file_ < 0) {
            fail_to_spool(folder_);
        }
        unlink(name.c_str());
    }
    if (file_ >= 0 && !move_all(pwrite, file_, reinterpret_cast<const char*>(recent_.data()), moved_, recent_.size())) {
        fail_to_spool(folder_);
    }
    moved_ += recent_.size();
    recent_.clear();
}

void Spool::read(std::size_t first, std::size_t count, double* numbers) const {
    const std::size_t on_disk = std::min(count, moved_ - std::min(first, moved_));
    if (file_ < 0) {
        std::fill_n(numbers, on_disk, NAN);
    } else if (!move_all(pread, file_, reinterpret_cast<char*>(numbers), first, on_disk)) {
        fail_to_spool(folder_);
    }
    if (on_disk < count) {
        std::copy_n(recent_.data() + (first + on_disk - moved_), count - on_disk, numbers + on_disk);
    }
}

SpoolFolder::SpoolFolder(std::optional<std::filesystem::path> folder) : path(std::move(folder)) {
    chosen_spool_folder = this;
}

SpoolFolder::~SpoolFolder() { chosen_spool_folder = nullptr; }

SpoolSlice::SpoolSlice(const std::vector<double>& numbers) : count_(numbers.size()) {
    if (!numbers.empty()) {
        const auto spool = std::make_shared<Spool>();
        spool->append(numbers);
        spool_ = spool;
    }
}

std::vector<double> SpoolSlice::numbers() const {
    std::vector<double> result(count_, NAN);
    if (spool_) {
        spool_->read(first_, count_, result.data());
    }
    return result;
}

SpoolSlice SpoolSlice::part(std::size_t first, std::size_t count) const {
    if (first > count_ || count > count_ - first) {
        throw std::out_of_range("a series is shorter than its index says");
    }
    return {spool_, first_ + first, count};
}

}  // namespace fluxmarch
