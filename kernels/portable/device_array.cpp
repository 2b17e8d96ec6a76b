#include "kernels/portable/device_array.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

#include "kernels/portable/runs.hpp"

namespace fluxmarch {
namespace {

using Word = std::uint32_t;
using Allocation = Kokkos::View<char*, DeviceMemory>;

template <class Byte, class Memory>
using Bytes = Kokkos::View<Byte*, Memory, Kokkos::MemoryUnmanaged>;

constexpr std::size_t cache_line = 128;
constexpr std::size_t huge_page = 2 << 20;

struct FillWithZeros {
    Word* words;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        for_lanes(run, [&](int lane) { words[run.first[0] + lane] = 0; });
    }
};

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

char* align(char* address, std::size_t unit) {
    const auto number = reinterpret_cast<std::uintptr_t>(address);
    return address + (round_up(number, unit) - number);
}

Allocation allocate(const char* label, std::size_t bytes) {
    try {
        return Allocation(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing), bytes);
    } catch (const std::exception&) {
        // Each version of Kokkos throws something else.
        throw std::bad_alloc();
    }
}

// A sweep walks several rows at once, which small pages make costly. The kernel may decline.
void ask_for_huge_pages(char* start, std::size_t bytes) {
    if (std::is_same_v<DeviceMemory, Kokkos::HostSpace> && bytes >= 2 * huge_page) {
        char* const first = align(start, huge_page);
        madvise(first, (bytes - static_cast<std::size_t>(first - start)) / huge_page * huge_page, MADV_HUGEPAGE);
    }
}

std::shared_ptr<void> reserve(const char* label, std::size_t bytes) {
    if constexpr (strict_memory) {
        char* const start = take_guarded_pages(round_up(bytes, static_cast<std::size_t>(sysconf(_SC_PAGESIZE))));
        Kokkos::Profiling::allocateData(Kokkos::Profiling::make_space_handle("Strict"), label, start, bytes);
        return {start, [](void* /*start*/) { release_guarded_pages(); }};
    }
    // A CPU holds back a load that follows a store to the same place in another page, so arrays are staggered.
    constexpr std::size_t page = 4096;
    static std::size_t arrays = 0;
    const bool is_staggered = std::is_same_v<DeviceMemory, Kokkos::HostSpace> && bytes >= 4 * page;
    const std::size_t unit = is_staggered ? page : cache_line;
    const std::size_t offset = is_staggered ? arrays++ % 7 * 576 : 0;
    const Allocation allocation = allocate(label, bytes + unit + offset);
    return {align(allocation.data(), unit) + offset, [allocation](void* /*start*/) {}};
}

}  // namespace

std::shared_ptr<void> allocate_on_device(const Executor& executor, const char* label, std::size_t bytes) {
    const std::size_t padded = round_up(bytes, cache_line);
    std::shared_ptr<void> memory = reserve(label, padded);
    ask_for_huge_pages(static_cast<char*>(memory.get()), padded);
    // The threads that will sweep the array touch it first, which places it in their own memory.
    for_each_run(executor, "zero", {{static_cast<Index>(padded / sizeof(Word)), 1, 1}},
                 FillWithZeros{static_cast<Word*>(memory.get())});
    return memory;
}

void copy_bytes_to_device(void* target, const void* source, std::size_t bytes) {
    const DeviceAccess access;
    Kokkos::deep_copy(Bytes<char, DeviceMemory>(static_cast<char*>(target), bytes),
                      Bytes<const char, Kokkos::HostSpace>(static_cast<const char*>(source), bytes));
}

void copy_bytes_to_host(void* target, const void* source, std::size_t bytes) {
    const DeviceAccess access;
    Kokkos::deep_copy(Bytes<char, Kokkos::HostSpace>(static_cast<char*>(target), bytes),
                      Bytes<const char, DeviceMemory>(static_cast<const char*>(source), bytes));
}

}  // namespace fluxmarch
