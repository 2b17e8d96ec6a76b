// Options, messages and small types that every part uses.
#pragma once

#include <cstdint>
#include <string>

namespace ptxsim {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using s8 = std::int8_t;
using s16 = std::int16_t;
using s32 = std::int32_t;
using s64 = std::int64_t;

enum class Order { forward, reverse, shuffle };

// A way in which the machine has no usable GPU.
enum class Defect { none, no_driver, old_driver, busy, no_jit };

// Read once from the PTXSIM_ variables, which the run script sets.
struct Options {
    std::string json;
    std::string profile;
    bool table = false;
    bool races = true;
    bool strict = false;
    Order order = Order::forward;
    Defect defect = Defect::none;
    int devices = 1;
    int capability = 0;  // Zero takes that of the program's code.
    u64 memory = u64{4} << 30;
};

const Options& options();

constexpr int failure_status = 70;

[[gnu::format(printf, 1, 2)]] std::string format(const char* pattern, ...);
[[noreturn]] void fail(const std::string& message);
void warn(const std::string& message);

std::string demangle(const std::string& symbol);

// A kernel's name without namespaces or a library's launcher around it.
std::string short_name(const std::string& symbol, std::size_t most);

constexpr u64 round_up(u64 value, u64 unit) { return (value + unit - 1) / unit * unit; }

// State is never destroyed, since programs call the runtime from their own exit handlers.
template <class T>
T& lasting() {
    static T* const only = new T();
    return *only;
}

}  // namespace ptxsim
