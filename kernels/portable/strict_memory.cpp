#include "kernels/portable/strict_memory.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <map>

namespace fluxmarch {
namespace {

std::map<void*, std::size_t>& guarded_pages() {
    static std::map<void*, std::size_t> pages;
    return pages;
}

void set_open(void* start, std::size_t bytes, bool open) {
    // A guard that silently failed would let every test pass.
    if (mprotect(start, bytes, open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0) {
        std::abort();
    }
}

}  // namespace

void guard_pages(void* start, std::size_t bytes) {
    guarded_pages()[start] = bytes;
    set_open(start, bytes, false);
}

void release_pages(void* start) {
    const auto entry = guarded_pages().extract(start);
    set_open(start, entry.mapped(), true);
}

void set_guarded_pages_open(bool open) {
    for (const auto& [start, bytes] : guarded_pages()) {
        set_open(start, bytes, open);
    }
}

}  // namespace fluxmarch
