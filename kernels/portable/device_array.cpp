#include "kernels/portable/device_array.hpp"

#include <sys/mman.h>

#include <new>
#include <stdexcept>

#include "kernels/portable/kokkos.hpp"
#include "kernels/portable/launch_graph.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {
namespace {

template <class Byte, class Memory>
using Bytes = Kokkos::View<Byte*, Memory, Kokkos::MemoryUnmanaged>;

std::shared_ptr<void> allocate(const char* label, std::size_t bytes) {
    try {
        return {DeviceMemory().allocate(label, bytes), [label, bytes](void* start) {
                    start_waiting_launches();
                    DeviceMemory().deallocate(label, start, bytes);
                }};
    } catch (const std::exception&) {
        // Each version of Kokkos throws something else.
        throw std::bad_alloc();
    }
}

}  // namespace

#ifdef FLUXMARCH_CUDA

void fill_with_zeros(const Executor& /*executor*/, void* target, std::size_t bytes) {
    start_waiting_launches();
    if (cudaMemsetAsync(target, 0, bytes, DeviceSpace().cuda_stream()) != cudaSuccess) {
        throw std::runtime_error(cudaGetErrorString(cudaGetLastError()));
    }
}

// It has no header or padding, so that a checker sees an access that is one element outside.
std::shared_ptr<void> allocate_on_device(const Executor& executor, const char* label, std::size_t bytes) {
    std::shared_ptr<void> memory = allocate(label, bytes);
    fill_with_zeros(executor, memory.get(), bytes);
    return memory;
}

#else

namespace {

using Word = std::uint32_t;

constexpr std::size_t cache_line = 128;
constexpr std::size_t page = 4096;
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

// A CPU holds back a load that follows a store to the same place in another page, so arrays are staggered. A sweep
// walks several rows at once, which small pages make costly, so it asks for huge ones that are nearly full.
std::shared_ptr<void> allocate_staggered(const char* label, std::size_t bytes) {
    static std::size_t arrays = 0;
    const bool is_staggered = bytes >= 4 * page;
    const std::size_t in_huge_pages = (bytes + huge_page / 8) / huge_page * huge_page;
    const std::size_t unit = in_huge_pages > 0 ? huge_page : (is_staggered ? page : cache_line);
    const std::size_t offset = is_staggered ? arrays++ % 7 * (576 + (in_huge_pages > 0 ? 2 * page : 0)) : 0;
    const std::shared_ptr<void> whole = allocate(label, max(bytes + offset, in_huge_pages) + unit);
    char* const start = align(static_cast<char*>(whole.get()), unit);
    if (in_huge_pages > 0) {
        madvise(start, in_huge_pages, MADV_HUGEPAGE);
    }
    return {whole, start + offset};
}

}  // namespace

void fill_with_zeros(const Executor& executor, void* target, std::size_t bytes) {
    for_each_run(executor, "zero", {{static_cast<Index>(bytes / sizeof(Word)), 1, 1}},
                 FillWithZeros{static_cast<Word*>(target)});
}

std::shared_ptr<void> allocate_on_device(const Executor& executor, const char* label, std::size_t bytes) {
    const std::size_t padded = round_up(bytes, cache_line);
    std::shared_ptr<void> memory = allocate_staggered(label, padded);
    // The threads that will sweep the array touch it first, which places it in their own memory.
    fill_with_zeros(executor, memory.get(), padded);
    return memory;
}

#endif

void copy_bytes_to_device(void* target, const void* source, std::size_t bytes) {
    start_waiting_launches();
    Kokkos::deep_copy(Bytes<char, DeviceMemory>(static_cast<char*>(target), bytes),
                      Bytes<const char, Kokkos::HostSpace>(static_cast<const char*>(source), bytes));
}

void copy_bytes_to_host(void* target, const void* source, std::size_t bytes) {
    start_waiting_launches();
    Kokkos::deep_copy(Bytes<char, Kokkos::HostSpace>(static_cast<char*>(target), bytes),
                      Bytes<const char, DeviceMemory>(static_cast<const char*>(source), bytes));
}

}  // namespace fluxmarch
