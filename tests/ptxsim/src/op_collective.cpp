// Instructions that need other threads: shuffles, votes, matches and barriers.
#include <algorithm>

#include "decoder.hpp"

namespace ptxsim {
namespace {

using State = Path::State;

constexpr Type word{'b', 32};

// The operands of all that work within a warp.
enum { members, result, second_result, value, lane_choice, lane_bounds };

int place_of(const Instruction& instruction, const Warp& warp) {
    return static_cast<int>(&instruction - warp.kernel->code.data());
}

Mask needed_lanes(const Instruction& instruction, Warp& warp, Mask mask) {
    const u64* const named = warp[instruction.operand[members]];
    u64 needed = 0;
    u64 left_out = 0;
    for (u64 lane = 0; lane < warp_size; ++lane) {
        const u64 is_active = u64{mask} >> lane & 1;
        needed |= named[lane] & -is_active;
        left_out |= is_active << lane & ~named[lane];
    }
    if (left_out != 0) {
        const int lane = __builtin_ctzl(left_out);
        fault(instruction, warp, lane,
              format("the mask 0x%08x leaves out the thread that gives it", from_bits<Mask>(named[lane])));
    }
    return static_cast<Mask>(needed) & warp.alive;
}

// Runs the inner handler once all lanes that are named, and have not exited, are here.
void when_gathered(const Instruction& instruction, Warp& warp, Mask mask) {
    if ((needed_lanes(instruction, warp, mask) & ~mask) != 0) {
        --instruction.warps;
        instruction.lanes -= __builtin_popcount(mask);
        warp.park({place_of(instruction, warp), mask, State::awaits_lanes});
        return;
    }
    warp.sync_time = ++now;
    instruction.inner(instruction, warp, mask);
}

void sync_warp(const Instruction& /*instruction*/, Warp& /*warp*/, Mask /*mask*/) {}

// Calls body(lane, its partners, everyone's values), which gives the two results.
template <class Body>
void exchange(const Instruction& instruction, Warp& warp, Mask mask, const Body& body) {
    const Register values = warp.registers[instruction.operand[value]];
    for_lanes(mask, [&](int lane) {
        const std::pair<u64, bool> found =
            body(lane, mask & from_bits<Mask>(warp[instruction.operand[members]][lane]), values.lane);
        warp[instruction.operand[result]][lane] = found.first;
        warp[instruction.operand[second_result]][lane] = found.second ? 1 : 0;
    });
}

void shuffle(const Instruction& instruction, Warp& warp, Mask mask) {
    enum { up, down, butterfly, index };
    const u64* const choices = warp[instruction.operand[lane_choice]];
    const u64* const bounds = warp[instruction.operand[lane_bounds]];
    const u64* const named = warp[instruction.operand[members]];
    const u64* const values = warp[instruction.operand[value]];
    const s64 mode = instruction.mode;
    Register found;
    Register is_inside;
    for (s64 lane = 0; lane < warp_size; ++lane) {
        const auto choice = static_cast<s64>(choices[lane] & 31);
        const auto segment = static_cast<s64>(bounds[lane] >> 8 & 31);
        const s64 edge = (lane & segment) | (static_cast<s64>(bounds[lane] & 31) & ~segment);
        const s64 beside = mode == up ? lane - choice : lane + choice;
        const s64 other = mode == butterfly ? lane ^ choice : (lane & segment) | (choice & ~segment);
        const s64 wanted = mode <= down ? beside : other;
        is_inside.lane[lane] = (mode == up ? wanted - edge : edge - wanted) >= 0 ? 1 : 0;
        found.lane[lane] = static_cast<u64>(is_inside.lane[lane] != 0 ? wanted : lane);
    }
    for (int lane = 0; lane < warp_size; ++lane) {
        const u64 from = found.lane[lane] & 31;
        found.lane[lane] = values[from] | (((named[lane] & mask) >> from & 1) - 1);
    }
    set_lanes(warp[instruction.operand[result]], mask, [&](int lane) { return found.lane[lane]; });
    set_lanes(warp[instruction.operand[second_result]], mask, [&](int lane) { return is_inside.lane[lane]; });
}

void vote(const Instruction& instruction, Warp& warp, Mask mask) {
    exchange(instruction, warp, mask, [&](int /*lane*/, Mask partners, const u64* values) {
        Mask ayes = 0;
        for_lanes(partners, [&](int other) { ayes |= from_bits<Mask>(values[other]) << other; });
        const std::array<u64, 4> results{ayes == partners, ayes != 0, ayes == 0 || ayes == partners, ayes};
        return std::pair<u64, bool>{results[instruction.mode], false};
    });
}

void match(const Instruction& instruction, Warp& warp, Mask mask) {
    enum { any, all };
    const u64 bits = ~u64{0} >> (64 - 8 * instruction.bytes);
    exchange(instruction, warp, mask, [&](int lane, Mask partners, const u64* values) {
        Mask same = 0;
        for_lanes(partners, [&](int other) { same |= ((values[other] ^ values[lane]) & bits) == 0 ? 1U << other : 0; });
        return std::pair<u64, bool>{instruction.mode == any || same == partners ? same : 0, same == partners};
    });
}

template <class T>
void reduce(const Instruction& instruction, Warp& warp, Mask mask) {
    exchange(instruction, warp, mask, [&](int lane, Mask partners, const u64* values) {
        T a = from_bits<T>(values[lane]);
        for_lanes(partners & ~(1U << lane), [&](int other) {
            const T b = from_bits<T>(values[other]);
            a = std::array<T, 6>{a + b, std::min(a, b), std::max(a, b), a & b, a | b, a ^ b}[instruction.mode];
        });
        return std::pair<u64, bool>{a, false};
    });
}

void active_mask(const Instruction& instruction, Warp& warp, Mask mask) {
    for_lanes(mask, [&](int lane) { warp[instruction.operand[0]][lane] = mask; });
}

enum BarrierMode { count_votes, all_vote, any_votes, wait, arrive };
enum { barrier_name, barrier_threads, barrier_vote, barrier_result };

void reach_barrier(const Instruction& instruction, Warp& warp, Mask mask) {
    const int first = __builtin_ctz(mask);
    const u32 name = from_bits<u32>(warp[instruction.operand[barrier_name]][first]);
    if (name >= warp.block->barriers.size()) {
        fault(instruction, warp, first, format("there is no barrier %u", name));
    }
    Barrier& barrier = warp.block->barriers[name];
    barrier.expected = from_bits<u32>(warp[instruction.operand[barrier_threads]][first]);
    barrier.arrived += __builtin_popcount(mask);
    for_lanes(mask, [&](int lane) { barrier.votes += from_bits<u32>(warp[instruction.operand[barrier_vote]][lane]); });
    if (instruction.mode != arrive) {
        warp.park({place_of(instruction, warp), mask, State::awaits_block, name});
    }
}

// Sends on the waiting lanes that `is_released` picks.
template <class Choice>
bool move_on(Warp& warp, const Choice& is_released) {
    const auto first =
        std::partition(warp.paths.begin(), warp.paths.end(), [&](const Path& one) { return !is_released(one); });
    const std::vector<Path> released(first, warp.paths.end());
    warp.paths.erase(first, warp.paths.end());
    for (const Path& path : released) {
        warp.park({warp.kernel->code[path.at].next, path.lanes, State::ready});
    }
    return !released.empty();
}

void decode_barrier(Decoder& decoder) {
    decoder.ignore({"cta", "aligned"});
    const bool has_result = decoder.take("red");
    const int mode = decoder.take_one_of({"popc", "and", "or", "sync", "arrive"});
    if (mode < 0) {
        throw Unsupported{};
    }
    if (has_result) {
        decoder.take_type();
    }
    const std::size_t first = has_result ? 1 : 0;
    const bool has_count = decoder.operand_count() == (has_result ? 4 : 2);
    decoder
        .emit(reach_barrier, Class::barrier,
              {decoder.source(first, word), has_count ? decoder.source(first + 1, word) : decoder.constant(0),
               has_result ? decoder.source(decoder.operand_count() - 1, predicate) : decoder.constant(0),
               has_result ? decoder.target(0) : decoder.temporary()})
        .mode = mode;
}

void decode_exchange(Decoder& decoder, Handler handler, int mode) {
    const Type type = decoder.take_type();
    if (!decoder.take("sync") || mode < 0 || type.is_float()) {
        throw Unsupported{};
    }
    const Operand& results = decoder.operand(0);
    std::vector<int> operands{decoder.source(decoder.operand_count() - 1, word),
                              decoder.target(results.is_list ? results.parts[0] : results),
                              results.is_list ? decoder.target(results.parts[1]) : decoder.temporary()};
    for (std::size_t index = 1; index + 1 < decoder.operand_count(); ++index) {
        operands.push_back(decoder.source(index, handler == vote ? predicate : type));
    }
    Instruction& instruction = decoder.emit(when_gathered, Class::warp, operands);
    instruction.inner = handler == reduce<u32> && type.letter == 's' ? reduce<s32> : handler;
    instruction.mode = mode;
    instruction.bytes = static_cast<u8>(type.bytes());
}

}  // namespace

// Lanes may meet at different __syncwarp calls.
bool release_warp_syncs(Warp& warp) {
    const auto is_at_sync = [&](const Path& path) {
        return path.state == State::awaits_lanes && warp.kernel->code[path.at].inner == sync_warp;
    };
    Mask here = 0;
    for (const Path& path : warp.paths) {
        here |= is_at_sync(path) ? path.lanes : 0;
    }
    const bool has_released =
        here != 0 && move_on(warp, [&](const Path& path) {
            return is_at_sync(path) && (needed_lanes(warp.kernel->code[path.at], warp, path.lanes) & ~here) == 0;
        });
    warp.sync_time = has_released ? ++now : warp.sync_time;
    return has_released;
}

bool release_barriers(Block& block) {
    u32 alive = 0;
    for (const Warp& warp : block.warps) {
        alive += __builtin_popcount(warp.alive);
    }
    bool has_released = false;
    for (u32 name = 0; name < block.barriers.size(); ++name) {
        Barrier& barrier = block.barriers[name];
        if (barrier.arrived == 0 || barrier.arrived < (barrier.expected != 0 ? barrier.expected : alive)) {
            continue;
        }
        const std::array<u64, 5> results{barrier.votes, barrier.votes == barrier.arrived, barrier.votes != 0};
        for (Warp& warp : block.warps) {
            move_on(warp, [&](const Path& path) {
                const bool is_here = path.state == State::awaits_block && path.barrier == name;
                const Instruction& instruction = warp.kernel->code[path.at];
                for_lanes(is_here ? path.lanes : 0, [&](int lane) {
                    warp[instruction.operand[barrier_result]][lane] = results[instruction.mode];
                });
                return is_here;
            });
        }
        barrier = {};
        block.barrier_time = ++now;
        has_released = true;
    }
    return has_released;
}

bool decode_collective(Decoder& decoder) {
    const std::string& opcode = decoder.opcode();
    if (opcode == "bar" && decoder.take("warp") && decoder.take("sync")) {
        decoder.emit(when_gathered, Class::warp, {decoder.source(0, word)}).inner = sync_warp;
    } else if (opcode == "bar" || opcode == "barrier") {
        decode_barrier(decoder);
    } else if (opcode == "shfl") {
        decode_exchange(decoder, shuffle, decoder.take_one_of({"up", "down", "bfly", "idx"}));
    } else if (opcode == "vote") {
        decode_exchange(decoder, vote, decoder.take_one_of({"all", "any", "uni", "ballot"}));
    } else if (opcode == "match") {
        decode_exchange(decoder, match, decoder.take_one_of({"any", "all"}));
    } else if (opcode == "redux") {
        decode_exchange(decoder, reduce<u32>, decoder.take_one_of({"add", "min", "max", "and", "or", "xor"}));
    } else if (opcode == "activemask") {
        decoder.take_type();
        decoder.emit(active_mask, Class::warp, {decoder.target(0)});
    } else {
        return false;
    }
    return true;
}

}  // namespace ptxsim
