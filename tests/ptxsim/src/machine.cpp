// Runs the lanes of a warp, the warps of a block and the blocks of a grid.
#include "machine.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cfenv>
#include <climits>
#include <list>
#include <numeric>
#include <random>
#include <utility>

namespace ptxsim {
namespace {

using State = Path::State;

u32 coordinate(u64 number, const Extent& extent, int axis) {
    const u64 row = number / extent[0];
    return static_cast<u32>(axis == 0 ? number % extent[0] : (axis == 1 ? row % extent[1] : row / extent[1]));
}

template <int Axis>
Special special_with_axis(const std::string& stem) {
    if (stem == "%tid") {
        return [](const Warp& warp, int lane) -> u64 {
            return coordinate(warp.index * warp_size + lane, warp.block->launch->block, Axis);
        };
    }
    if (stem == "%ctaid") {
        return
            [](const Warp& warp, int) -> u64 { return coordinate(warp.block->number, warp.block->launch->grid, Axis); };
    }
    if (stem == "%ntid") {
        return [](const Warp& warp, int) -> u64 { return warp.block->launch->block[Axis]; };
    }
    if (stem == "%nctaid") {
        return [](const Warp& warp, int) -> u64 { return warp.block->launch->grid[Axis]; };
    }
    return nullptr;
}

// Visits 0 to count - 1 in the order that the options ask for. A shuffle is the same in every run.
class Sequence {
public:
    explicit Sequence(u64 count) : count_(count) {
        if (options().order == Order::reverse) {
            first_ = step_ = count - 1;
        } else if (options().order == Order::shuffle) {
            auto& random = lasting<std::mt19937_64>();
            first_ = random() % count;
            for (step_ = random() % count; std::gcd(step_, count) != 1;) {
                ++step_;
            }
        }
    }

    u64 operator[](u64 turn) const {
        return static_cast<u64>((first_ + static_cast<unsigned __int128>(turn) * step_) % count_);
    }

private:
    u64 count_;
    u64 first_ = 0;
    u64 step_ = 1;
};

RegisterFile map_registers(int count) {
    const std::size_t bytes = count * sizeof(Register);
    void* const pages =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) {
        fail("the host has too little memory for a warp's registers");
    }
    madvise(pages, bytes, MADV_NOHUGEPAGE);
    return {static_cast<Register*>(pages), {bytes}};
}

// Registers are taken when a warp first runs, so a kernel without barriers keeps using the same, cached, ones.
void start_warp(Warp& warp) {
    Kernel& kernel = *warp.kernel;
    if (kernel.spare_registers.empty()) {
        warp.registers = map_registers(kernel.registers + 1);
        for (const auto& [index, value] : kernel.constants) {
            std::fill_n(warp[index], warp_size, value);
        }
    } else {
        warp.registers = std::move(kernel.spare_registers.back());
        kernel.spare_registers.pop_back();
    }
    for (const auto& [index, special] : kernel.specials) {
        for (int lane = 0; lane < warp_size; ++lane) {
            warp[index][lane] = special(warp, lane);
        }
    }
    warp.frames.assign(kernel.frame_bytes * warp_size, poison);
}

// Makes the earliest ready lanes the running ones.
bool choose_path(Warp& warp) {
    auto chosen = warp.paths.end();
    warp.limit = INT_MAX;
    for (auto path = warp.paths.begin(); path != warp.paths.end(); ++path) {
        if (path->state != State::ready) {
            continue;
        }
        if (chosen == warp.paths.end() || path->at < chosen->at) {
            warp.limit = chosen == warp.paths.end() ? INT_MAX : chosen->at;
            chosen = path;
        } else {
            warp.limit = std::min(warp.limit, path->at);
        }
    }
    if (chosen == warp.paths.end()) {
        return false;
    }
    warp.at = chosen->at;
    warp.active = chosen->lanes;
    warp.paths.erase(chosen);
    return true;
}

void run_path(Warp& warp) {
    const Instruction* const code = warp.kernel->code.data();
    while (warp.active != 0 && warp.at < warp.limit) {
        const Instruction& instruction = code[warp.at];
        Mask mask = warp.active;
        if (instruction.guard != nowhere) {
            const u64* const guard = warp[instruction.guard];
            u64 holds = 0;
            for (u64 lane = 0; lane < warp_size; ++lane) {
                holds |= guard[lane] << lane;
            }
            mask &= static_cast<Mask>(instruction.guard_is_negated ? ~holds : holds);
        }
        ++instruction.warps;
        instruction.lanes += __builtin_popcount(instruction.target != nowhere ? warp.active : mask);
        warp.at = instruction.next;
        if (mask != 0) {
            instruction.run(instruction, warp, mask);
        }
    }
    if (warp.active != 0) {
        warp.park({warp.at, warp.active, State::ready});
    }
}

// Runs until every lane has exited or waits. Gives true if some are polling memory.
bool run_warp(Warp& warp) {
    if (warp.alive == 0) {
        return false;
    }
    if (!warp.registers) {
        start_warp(warp);
    }
    while (choose_path(warp) || (release_warp_syncs(warp) && choose_path(warp))) {
        run_path(warp);
    }
    if (warp.alive == 0) {
        warp.kernel->spare_registers.push_back(std::move(warp.registers));
    }
    bool is_polling = false;
    for (Path& path : warp.paths) {
        is_polling = is_polling || path.state == State::resting;
        path.state = path.state == State::resting ? State::ready : path.state;
    }
    return is_polling;
}

void start_block(Block& block) {
    const Launch& launch = *block.launch;
    const u64 threads = volume(launch.block);
    for (u32 index = 0; u64{index} * warp_size < threads; ++index) {
        const Mask lanes = all_lanes >> (warp_size - std::min<u64>(warp_size, threads - u64{index} * warp_size));
        block.warps.push_back({launch.kernel, &block, index, lanes, {{0, lanes, State::ready}}});
    }
    const u64 shared = launch.kernel->static_shared + launch.dynamic_shared;
    block.shared = std::make_unique<Allocation>(Memory::shared, shared, format("shared memory of %lu bytes", shared));
    block.barrier_time = ++now;
}

// Gives false if the block is not finished, since it may be waiting for another one. One that has used a signal may
// also give way at a barrier, so that a block which should have waited for it overtakes it.
bool run_block(Block& block, bool may_give_way) {
    for (;;) {
        bool is_polling = false;
        const Warp* waiting = nullptr;
        const Sequence order(block.warps.size());
        for (u64 turn = 0; turn < block.warps.size(); ++turn) {
            Warp& warp = block.warps[order[turn]];
            is_polling = run_warp(warp) || is_polling;
            waiting = warp.alive != 0 ? &warp : waiting;
        }
        if (waiting == nullptr) {
            return true;
        }
        if (release_barriers(block)) {
            if (may_give_way && block.acquire_time != 0 && lasting<std::mt19937_64>()() % 2 == 0) {
                return false;
            }
            continue;
        }
        if (is_polling) {
            return false;
        }
        const Path& path = waiting->paths.front();
        fault(waiting->kernel->code[path.at], *waiting, __builtin_ctz(path.lanes),
              "deadlock: threads wait for others that never come to the same place");
    }
}

}  // namespace

void UnmapRegisters::operator()(Register* first) const { munmap(first, bytes); }

void Warp::park(const Path& path) {
    active &= ~path.lanes;
    limit = 0;
    const auto joins = [](const Path& one) { return one.state == State::ready || one.state == State::awaits_lanes; };
    for (Path& other : paths) {
        if (other.at == path.at && joins(other) && joins(path)) {
            other.lanes |= path.lanes;
            other.state = State::ready;
            return;
        }
    }
    paths.push_back(path);
}

void branch(const Instruction& instruction, Warp& warp, Mask mask) {
    if (mask == warp.active) {
        warp.at = instruction.target;
    } else {
        warp.park({instruction.target, mask, State::ready});
    }
}

// A loop that keeps polling memory gives way to other lanes, warps and blocks.
void repeat_loop(const Instruction& instruction, Warp& warp, Mask mask) {
    constexpr u32 patience = 64;
    if (std::exchange(warp.has_polled, false) && ++warp.polls % patience == 0) {
        warp.park({instruction.next, mask, State::resting});
    }
}

void exit_lanes(const Instruction& /*instruction*/, Warp& warp, Mask mask) {
    warp.active &= ~mask;
    warp.alive &= ~mask;
    for (Path& path : warp.paths) {
        path.state = path.state == State::awaits_lanes ? State::ready : path.state;
    }
    warp.limit = 0;
}

Special special_register(const std::string& name) {
    if (name.size() > 2 && name[name.size() - 2] == '.') {
        const std::string stem = name.substr(0, name.size() - 2);
        return name.back() == 'x' ? special_with_axis<0>(stem)
                                  : (name.back() == 'y' ? special_with_axis<1>(stem) : special_with_axis<2>(stem));
    }
    static const auto* const others = new std::map<std::string, Special>{
        {"WARP_SZ", [](const Warp&, int) -> u64 { return warp_size; }},
        {"%laneid", [](const Warp&, int lane) -> u64 { return lane; }},
        {"%warpid", [](const Warp& warp, int) -> u64 { return warp.index; }},
        {"%smid", [](const Warp& warp, int) -> u64 { return warp.block->number % device::multiprocessors; }},
        {"%nsmid", [](const Warp&, int) -> u64 { return device::multiprocessors; }},
        {"%lanemask_eq", [](const Warp&, int lane) -> u64 { return 1U << lane; }},
        {"%lanemask_lt", [](const Warp&, int lane) -> u64 { return (1U << lane) - 1; }},
        {"%lanemask_le", [](const Warp&, int lane) -> u64 { return (2U << lane) - 1; }},
        {"%lanemask_ge", [](const Warp&, int lane) -> u64 { return ~((1U << lane) - 1); }},
        {"%lanemask_gt", [](const Warp&, int lane) -> u64 { return ~((2U << lane) - 1); }},
        {"%dynamic_smem_size", [](const Warp& warp, int) -> u64 { return warp.block->launch->dynamic_shared; }},
        {"%envreg1", [](const Warp& warp, int) -> u64 { return warp.block->launch->grid_barrier >> 32; }},
        {"%envreg2", [](const Warp& warp, int) -> u64 { return static_cast<u32>(warp.block->launch->grid_barrier); }},
    };
    const auto found = others->find(name);
    return found != others->end() ? found->second : nullptr;
}

std::string describe_place(const Instruction& instruction, const Warp& warp, int lane) {
    const Launch& launch = *warp.block->launch;
    const std::string& ptx = warp.kernel->module->fatbin.ptx;
    const auto triple = [](u64 number, const Extent& extent) {
        return format("(%u, %u, %u) of (%u, %u, %u)", coordinate(number, extent, 0), coordinate(number, extent, 1),
                      coordinate(number, extent, 2), extent[0], extent[1], extent[2]);
    };
    return format(
        "\n  kernel  %s\n  thread  %s in block %s\n  PTX     line %ld: %s",
        short_name(warp.kernel->symbol, 400).c_str(), triple(warp.index * warp_size + lane, launch.block).c_str(),
        triple(warp.block->number, launch.grid).c_str(), 1 + std::count(ptx.data(), instruction.text.data(), '\n'),
        std::string(instruction.text.substr(0, 200)).c_str());
}

void fault(const Instruction& instruction, const Warp& warp, int lane, const std::string& what) {
    fail(what + describe_place(instruction, warp, lane));
}

// Registers are dealt to each quarter of a multiprocessor, eight to a thread at a time.
u64 warps_by_registers(const Kernel& kernel) {
    return device::registers / 4 / (round_up(std::max(kernel.resources.registers, 1), 8) * warp_size) * 4;
}

u64 blocks_per_multiprocessor(const Kernel& kernel, u64 threads, u64 dynamic_shared) {
    const u64 warps = round_up(std::max<u64>(threads, 1), warp_size) / warp_size;
    const u64 shared = round_up(kernel.static_shared + dynamic_shared + device::shared_reserved, 128);
    return std::min({device::blocks_per_multiprocessor, device::threads_per_multiprocessor / warp_size / warps,
                     warps_by_registers(kernel) / warps, device::shared_per_multiprocessor / shared});
}

void check_limits(const Launch& launch) {
    const Kernel& kernel = *launch.kernel;
    const auto require = [&](const std::string& what, u64 value, u64 least, u64 most) {
        if (value < least || value > most) {
            fail(format("launch limit: %s is %lu, and must be %lu to %lu\n  kernel  %s", what.c_str(), value, least,
                        most, short_name(kernel.symbol, 400).c_str()));
        }
    };
    for (int axis = 0; axis < 3; ++axis) {
        require(std::string("gridDim.") + "xyz"[axis], launch.grid[axis], 1, device::grid_extent[axis]);
        require(std::string("blockDim.") + "xyz"[axis], launch.block[axis], 1, device::block_extent[axis]);
    }
    require("the number of threads in a block", volume(launch.block), 1, kernel.most_threads);
    require("the size of the parameters", kernel.parameter_bytes, 0, device::parameter_bytes);
    require("the size of a thread's local memory", kernel.frame_bytes, 0, device::frame_bytes);
    require("the size of dynamic shared memory", launch.dynamic_shared, 0, kernel.most_dynamic_shared);
    if (launch.grid_barrier != 0) {
        require(
            "the number of blocks in a cooperative launch", volume(launch.grid), 1,
            device::multiprocessors * blocks_per_multiprocessor(kernel, volume(launch.block), launch.dynamic_shared));
    }
}

void run_grid(Launch& launch) {
    // The host may flush subnormal numbers or round otherwise, and a GPU knows nothing of that.
    std::fenv_t host_modes;
    std::fegetenv(&host_modes);
    std::fesetenv(FE_DFL_ENV);

    Kernel& kernel = *launch.kernel;
    const u64 count = volume(launch.grid);
    kernel.last_block_size = volume(launch.block);
    kernel.last_dynamic_shared = launch.dynamic_shared;
    kernel.traffic.launches += 1;
    kernel.traffic.blocks += count;
    kernel.traffic.threads += count * kernel.last_block_size;
    launch.start_time = ++now;

    // Blocks run one at a time. Those that poll stay resident while others start, as many as the device would hold.
    const u64 room =
        device::multiprocessors * blocks_per_multiprocessor(kernel, volume(launch.block), launch.dynamic_shared);
    const Sequence order(count);
    std::list<Block> resident;
    const bool mingles = options().order == Order::shuffle;
    // More would fill the host's caches with registers.
    constexpr u64 most_mingled = 12;
    for (u64 started = 0; started < count || !resident.empty();) {
        const bool starts = started < count && resident.size() < room;
        if (starts) {
            Block& block = resident.emplace_front(Block{&launch, order[started++]});
            start_block(block);
            if (run_block(block, mingles)) {
                resident.pop_front();
            }
        }
        if (!starts || (mingles && resident.size() >= most_mingled)) {
            resident.remove_if([&](Block& block) { return run_block(block, mingles); });
        }
    }
    kernel.spare_registers.resize(std::min<std::size_t>(kernel.spare_registers.size(), 8 * most_mingled));
    std::fesetenv(&host_modes);
}

}  // namespace ptxsim
