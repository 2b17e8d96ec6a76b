// A Kokkos tool that prints each launch, allocation and copy on standard error. KOKKOS_PROFILE_LIBRARY loads it.
#include <cinttypes>
#include <cstdint>
#include <cstdio>

namespace {

struct Space {
    char name[64];
};

void print(const char* event, std::uint64_t bytes, const char* label) {
    std::fprintf(stderr, "event %s %" PRIu64 " %s\n", event, bytes, label);
}

}  // namespace

extern "C" {

void kokkosp_begin_parallel_for(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
    print("launch", 0, label);
}

void kokkosp_begin_parallel_reduce(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
    print("launch", 0, label);
}

void kokkosp_allocate_data(Space /*space*/, const char* label, const void* /*data*/, std::uint64_t bytes) {
    print("allocation", bytes, label);
}

void kokkosp_begin_deep_copy(Space /*to*/, const char* label, const void* /*target*/, Space /*from*/,
                             const char* /*source_label*/, const void* /*source*/, std::uint64_t bytes) {
    print("copy", bytes, label);
}
}
