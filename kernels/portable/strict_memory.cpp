#include "kernels/portable/strict_memory.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <new>

namespace fluxmarch {
namespace {

// All arrays lie in one range of addresses, so that a single call opens or closes them.
struct Arena {
    static constexpr std::size_t capacity = std::size_t{1} << 36;

    void* start = mmap(nullptr, capacity, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    std::size_t used = 0;
    int arrays = 0;
};

Arena& arena() {
    static Arena only;
    return only;
}

}  // namespace

char* take_guarded_pages(std::size_t bytes) {
    if (arena().start == MAP_FAILED || bytes > Arena::capacity - arena().used) {
        throw std::bad_alloc();
    }
    ++arena().arrays;
    arena().used += bytes;
    return static_cast<char*>(arena().start) + (arena().used - bytes);
}

void release_guarded_pages() {
    if (--arena().arrays == 0) {
        madvise(arena().start, arena().used, MADV_DONTNEED);
        arena().used = 0;
    }
}

void set_guarded_pages_open(bool open) {
    // A guard that silently failed would let every test pass.
    if (mprotect(arena().start, arena().used, open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0) {
        std::abort();
    }
}

}  // namespace fluxmarch
