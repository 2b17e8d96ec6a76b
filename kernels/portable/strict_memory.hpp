// In the strict build, device arrays have pages of their own, which are unreadable outside launches and copies.
// Host code that touches device memory then crashes on a CPU, as it would on a GPU.
#pragma once

#include <cstddef>

namespace fluxmarch {

#ifdef FLUXMARCH_STRICT
constexpr bool strict_memory = true;
#else
constexpr bool strict_memory = false;
#endif

// `bytes` is whole pages. They are given back to the system once every array has been released.
char* take_guarded_pages(std::size_t bytes);
void release_guarded_pages();
void set_guarded_pages_open(bool open);

// Opens device memory for as long as it lives.
class DeviceAccess {
public:
    DeviceAccess() { open(true); }
    DeviceAccess(const DeviceAccess&) = delete;
    DeviceAccess& operator=(const DeviceAccess&) = delete;
    ~DeviceAccess() { open(false); }

private:
    static void open([[maybe_unused]] bool is_open) {
        if constexpr (strict_memory) {
            set_guarded_pages_open(is_open);
        }
    }
};

}  // namespace fluxmarch
