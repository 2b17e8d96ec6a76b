// A kernel as the interpreter runs it, and the module that it comes from.
#pragma once

#include <array>
#include <cstring>
#include <type_traits>

#include "fatbin.hpp"
#include "memory.hpp"
#include "ptx.hpp"

namespace ptxsim {

constexpr int warp_size = 32;
using Mask = u32;
constexpr Mask all_lanes = ~Mask{0};

// One register of a warp. Numbers and special registers get one too, so every operand is just an index.
struct alignas(64) Register {
    u64 lane[warp_size];
};

struct UnmapRegisters {
    std::size_t bytes;

    void operator()(Register* first) const;
};

// They start as zeros. A kernel may name 100,000, so only the pages of those that it uses take memory.
using RegisterFile = std::unique_ptr<Register[], UnmapRegisters>;

template <class T>
T from_bits(u64 bits) {
    if constexpr (std::is_floating_point_v<T>) {
        const auto narrow = static_cast<std::conditional_t<sizeof(T) == 4, u32, u64>>(bits);
        T value;
        std::memcpy(&value, &narrow, sizeof(T));
        return value;
    } else {
        return static_cast<T>(bits);
    }
}

template <class T>
u64 to_bits(T value) {
    if constexpr (std::is_floating_point_v<T>) {
        std::conditional_t<sizeof(T) == 4, u32, u64> bits;
        std::memcpy(&bits, &value, sizeof(T));
        return bits;
    } else {
        return static_cast<u64>(value);
    }
}

template <class Body>
void for_lanes(Mask mask, const Body& body) {
    for (; mask != 0; mask &= mask - 1) {
        body(__builtin_ctz(mask));
    }
}

// Sets result[lane] = value_of(lane), in a loop that vectorises unless there are only a few lanes.
template <class Value>
void set_lanes(u64* result, Mask mask, const Value& value_of) {
    if (mask == all_lanes) {
#pragma GCC ivdep
        for (int lane = 0; lane < warp_size; ++lane) {
            result[lane] = value_of(lane);
        }
    } else if (__builtin_popcount(mask) <= 3) {
        for_lanes(mask, [&](int lane) { result[lane] = value_of(lane); });
    } else {
#pragma GCC ivdep
        for (u64 lane = 0; lane < warp_size; ++lane) {
            if ((u64{mask} >> lane & 1) != 0) {
                result[lane] = value_of(static_cast<int>(lane));
            }
        }
    }
}

// What an instruction is counted as. One PTX instruction may take several here, and the others are `uncounted`.
enum class Class : u8 {
    fp64,
    fp64_div_sqrt,
    fp32,
    fp32_div_special,
    integer,
    int32_div,
    int64_div,
    select,
    move,
    parameter,
    constant,
    global_load,
    global_store,
    atomic,
    local,
    shared,
    branch,
    warp,
    barrier,
    uncounted
};

struct Warp;
struct Instruction;
using Handler = void (*)(const Instruction&, Warp&, Mask);

constexpr int nowhere = -1;

struct Instruction {
    Handler run = nullptr;
    Handler inner = nullptr;  // What `run` wraps, if it sets a rounding mode.
    std::array<int, 6> operand{};
    int guard = nowhere;
    int next = nowhere;
    int target = nowhere;
    int mode = 0;  // Its meaning is the handler's own.
    s64 offset = 0;
    u8 count = 1;
    u8 bytes = 0;
    bool guard_is_negated = false;
    bool is_strong = false;  // Volatile, atomic or ordered: it may be used to signal between threads.
    Space space = Space::generic;
    Class counted_as = Class::uncounted;
    mutable bool has_raced = false;
    mutable bool has_read_poison = false;
    mutable u64 warps = 0;
    mutable u64 lanes = 0;
    mutable Allocation* last_allocation = nullptr;
    std::string_view text;
};

struct Traffic {
    u64 launches = 0;
    u64 blocks = 0;
    u64 threads = 0;
    u64 global_bytes = 0;
    u64 load_sectors = 0;
    u64 store_sectors = 0;
    u64 distinct_read = 0;
    u64 distinct_written = 0;
    u64 distinct = 0;
    u64 local_bytes = 0;
    u64 shared_bytes = 0;
    u64 shared_passes = 0;
    u64 uninitialised_reads = 0;
    u64 races = 0;
};

class Module {
public:
    explicit Module(const void* wrapper) : fatbin(read_fatbin(wrapper)), ptx(parse_module(fatbin.ptx)) {}

    // A __device__ or __constant__ variable, made on first use. Null if there is none of that name.
    Allocation* variable(const std::string& name);

    const Fatbin fatbin;
    const Ptx ptx;

private:
    std::map<std::string, Allocation*> variables_;
};

using Special = u64 (*)(const Warp&, int lane);

struct Kernel {
    struct Parameter {
        u64 offset;
        u64 size;
    };

    std::string symbol;
    const Module* module = nullptr;
    Resources resources;
    u64 most_threads = 0;
    std::vector<Parameter> parameters;
    u64 parameter_bytes = 0;
    u64 static_shared = 0;
    u64 most_dynamic_shared = 0;
    u64 frame_bytes = 0;

    std::vector<Instruction> code;
    int registers = 0;
    std::vector<std::pair<int, u64>> constants;
    std::vector<std::pair<int, Special>> specials;
    std::vector<RegisterFile> spare_registers;

    Traffic traffic;
    u64 last_block_size = 0;
    u64 last_dynamic_shared = 0;
};

// Decodes an entry, with all the functions that it calls put in line.
Kernel load_kernel(Module& module, const std::string& symbol);

// Orders the code so that a warp meets again by always running its earliest lanes.
void order_for_reconvergence(std::vector<Instruction>& code);

}  // namespace ptxsim
