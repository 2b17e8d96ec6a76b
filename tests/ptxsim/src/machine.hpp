// The state of a running grid, and the device whose limits it keeps to.
#pragma once

#include "kernel.hpp"

namespace ptxsim {

// The figures of an A100.
namespace device {
constexpr u64 multiprocessors = 108;
constexpr u64 threads_per_block = 1024;
constexpr u64 threads_per_multiprocessor = 2048;
constexpr u64 blocks_per_multiprocessor = 32;
constexpr u64 registers = 65536;
constexpr u64 shared_per_block = 48 << 10;
constexpr u64 shared_per_block_on_request = 163 << 10;
constexpr u64 shared_per_multiprocessor = 164 << 10;
constexpr u64 shared_reserved = 1 << 10;
constexpr u64 parameter_bytes = 32764;
constexpr u64 frame_bytes = 512 << 10;
constexpr std::array<u32, 3> block_extent{1024, 1024, 64};
constexpr std::array<u32, 3> grid_extent{0x7fffffff, 65535, 65535};
}  // namespace device

using Extent = std::array<u32, 3>;

inline u64 volume(const Extent& extent) { return u64{extent[0]} * extent[1] * extent[2]; }

struct Launch {
    Kernel* kernel;
    Extent grid;
    Extent block;
    u64 dynamic_shared;
    std::vector<u8> parameters;
    u64 grid_barrier = 0;  // The address of a cooperative launch's workspace.
    u32 start_time = 0;
};

// Lanes that wait at the same instruction.
struct Path {
    enum class State { ready, resting, awaits_lanes, awaits_block };

    int at;
    Mask lanes;
    State state;
    u32 barrier = 0;
};

struct Block;

struct Warp {
    u64* operator[](int number) { return registers[number].lane; }
    u8* frame(int lane) { return frames.data() + lane * kernel->frame_bytes; }

    // Sets some running lanes aside. Lanes that reach the same place join them.
    void park(const Path& path);

    Kernel* kernel;
    Block* block;
    u32 index;
    Mask alive;
    std::vector<Path> paths;
    RegisterFile registers{};
    std::vector<u8> frames{};

    // The running lanes go on until they reach `limit`, where others wait.
    Mask active = 0;
    int at = 0;
    int limit = 0;

    bool has_polled = false;
    u32 polls = 0;
    u32 sync_time = 0;
    u32 fence_time = 0;
};

struct Barrier {
    u32 expected = 0;  // Zero for all threads that have not exited.
    u32 arrived = 0;
    u32 votes = 0;
};

struct Block {
    Launch* launch;
    u64 number;
    std::vector<Warp> warps{};
    std::unique_ptr<Allocation> shared{};
    std::array<Barrier, 16> barriers{};
    u32 barrier_time = 0;
    u32 acquire_time = 0;
};

// A clock that ticks at every synchronisation, by which races are told from ordered accesses.
inline u32 now = 0;

u64 warps_by_registers(const Kernel& kernel);
u64 blocks_per_multiprocessor(const Kernel& kernel, u64 threads, u64 dynamic_shared);

void check_limits(const Launch& launch);
void run_grid(Launch& launch);

Special special_register(const std::string& name);

std::string describe_place(const Instruction& instruction, const Warp& warp, int lane);
[[noreturn]] void fault(const Instruction& instruction, const Warp& warp, int lane, const std::string& what);

void branch(const Instruction& instruction, Warp& warp, Mask mask);
void repeat_loop(const Instruction& instruction, Warp& warp, Mask mask);
void exit_lanes(const Instruction& instruction, Warp& warp, Mask mask);

// Each gives true if it let lanes go on.
bool release_warp_syncs(Warp& warp);
bool release_barriers(Block& block);

enum class Access { load, store, atomic };

// Checks and counts the accesses of one instruction of a warp, and finds their bytes.
class Request {
public:
    Request(const Instruction& instruction, Warp& warp, Access access);
    ~Request();

    // A store also gives the bytes that it will write, since one that changes nothing cannot race.
    u8* locate(int lane, Space space, u64 address, u64 bytes, const u8* stored = nullptr);
    // For lanes that load from one address. Null in local memory, where each has bytes of its own there.
    const u8* locate_for_all(Mask mask, Space space, u64 address, u64 bytes);

private:
    u8* locate_tracked(int lane, Allocation& allocation, u64 offset, u64 bytes, const u8* stored);
    void count_sector(SectorHistory& sector);
    void check_race(int lane, Allocation& allocation, u64 offset);
    bool is_concurrent(const Touch& touch, u32 thread) const;
    [[gnu::cold, gnu::noinline]] void report_race(int lane, const Allocation& allocation, u64 offset,
                                                  const Touch& touch, const char* deed) const;
    [[gnu::cold, gnu::noinline]] void report_poison(int lane, const Allocation& allocation, u64 offset) const;
    [[noreturn, gnu::noinline]] void refuse(int lane, const char* why, u64 bytes, const std::string& place) const;

    const Instruction& instruction_;
    Warp& warp_;
    Access access_;
    Traffic& traffic_;
    u32 number_;
    u32 shared_word_count_ = 0;
    std::array<u32, std::size_t{8} * warp_size> shared_words_;
};

// A generic address of shared, local or parameter memory is its offset within a window.
constexpr u64 window(Space space) { return space >= Space::shared ? (0xa000 + static_cast<u64>(space)) << 48 : 0; }

}  // namespace ptxsim
