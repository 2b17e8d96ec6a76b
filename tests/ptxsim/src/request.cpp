// The checks and counts that every access to memory goes through.
#include <algorithm>
#include <utility>

#include "machine.hpp"

namespace ptxsim {
namespace {

u32 requests = 0;

Space space_of(u64 address) {
    for (const Space space : {Space::shared, Space::local, Space::parameter}) {
        if (address - window(space) + (u64{1} << 31) < u64{1} << 32) {
            return space;
        }
    }
    return Space::global;
}

// Every case is counted, but an instruction is warned of only once.
bool is_first(u64& count, bool& has_warned) {
    ++count;
    return !std::exchange(has_warned, true);
}

}  // namespace

Request::Request(const Instruction& instruction, Warp& warp, Access access)
    : instruction_(instruction), warp_(warp), access_(access), traffic_(warp.kernel->traffic), number_(++requests) {}

// Shared memory serves one word from each of 32 banks in a pass.
Request::~Request() {
    if (shared_word_count_ > 0) {
        const auto first = shared_words_.begin();
        if (!std::is_sorted(first, first + shared_word_count_)) {
            std::sort(first, first + shared_word_count_);
        }
        std::array<u32, 32> banks{};
        std::for_each(first, std::unique(first, first + shared_word_count_), [&](u32 word) { ++banks[word % 32]; });
        traffic_.shared_passes += *std::max_element(banks.begin(), banks.end());
    }
}

void Request::refuse(int lane, const char* why, u64 bytes, const std::string& place) const {
    const char* const verb = access_ == Access::load ? "load" : (access_ == Access::store ? "store" : "atomic");
    fault(instruction_, warp_, lane, format("%s %s of %lu bytes at %s", why, verb, bytes, place.c_str()));
}

[[gnu::flatten]] u8* Request::locate(int lane, Space space, u64 address, u64 bytes, const u8* stored) {
    if (space == Space::generic) {
        space = space_of(address);
        address -= window(space);
    }
    if ((address & (bytes - 1)) != 0) {
        refuse(lane, "misaligned", bytes,
               space < Space::shared ? describe_address(address) : format("offset %ld", address));
    }
    if (space < Space::shared) {
        Allocation*& allocation = instruction_.last_allocation;
        if (allocation == nullptr || !allocation->holds(address, bytes)) {
            allocation = find_allocation(address, bytes);
        }
        if (allocation == nullptr) {
            refuse(lane, "illegal", bytes, describe_address(address));
        }
        const u64 offset = address - allocation->base;
        if (allocation->memory == Memory::constant) {
            if (access_ != Access::load) {
                refuse(lane, "illegal", bytes, describe_address(address) + ", which is constant");
            }
            return &allocation->data[offset];
        }
        traffic_.global_bytes += bytes;
        count_sector(allocation->sectors[offset / 32]);
        if (instruction_.is_strong && access_ != Access::store) {
            warp_.block->acquire_time = ++now;
        }
        return locate_tracked(lane, *allocation, offset, bytes, stored);
    }
    if (space == Space::shared) {
        Allocation& shared = *warp_.block->shared;
        const auto offset = static_cast<u32>(address);
        if (!shared.holds(offset, bytes)) {
            refuse(lane, "illegal", bytes, format("offset %d of %s", offset, shared.label.c_str()));
        }
        traffic_.shared_bytes += bytes;
        static const bool counts_passes = !options().json.empty() || options().table;
        for (u32 word = offset / 4;
             counts_passes && word <= (offset + bytes - 1) / 4 && shared_word_count_ < shared_words_.size(); ++word) {
            shared_words_[shared_word_count_++] = word;
        }
        return locate_tracked(lane, shared, offset, bytes, stored);
    }
    const bool is_local = space == Space::local;
    const u64 size = is_local ? warp_.kernel->frame_bytes : warp_.kernel->parameter_bytes;
    if (address >= size || bytes > size - address || (!is_local && access_ != Access::load) ||
        access_ == Access::atomic) {
        refuse(lane, "illegal", bytes,
               format("offset %ld of %s of %lu bytes", address, is_local ? "local memory" : "the parameters", size));
    }
    traffic_.local_bytes += is_local && instruction_.counted_as != Class::parameter ? bytes : 0;
    return (is_local ? warp_.frame(lane) : warp_.block->launch->parameters.data()) + address;
}

// The checks of the first and the last lane hold for the rest.
const u8* Request::locate_for_all(Mask mask, Space space, u64 address, u64 bytes) {
    if ((space == Space::generic ? space_of(address) : space) == Space::local) {
        return nullptr;
    }
    const u64 global_before = traffic_.global_bytes;
    const u64 shared_before = traffic_.shared_bytes;
    const u8* const data = locate(__builtin_ctz(mask), space, address, bytes);
    const u64 global = traffic_.global_bytes - global_before;
    const u64 shared = traffic_.shared_bytes - shared_before;
    if (global + shared != 0) {
        locate(warp_size - 1 - __builtin_clz(mask), space, address, bytes);
        traffic_.global_bytes = global_before + global * __builtin_popcount(mask);
        traffic_.shared_bytes = shared_before + shared * __builtin_popcount(mask);
    }
    return data;
}

u8* Request::locate_tracked(int lane, Allocation& allocation, u64 offset, u64 bytes, const u8* stored) {
    u8* const data = &allocation.data[offset];
    u8* const is_written = &allocation.is_written[offset];
    // Only the first byte is asked about, since a structure is loaded along with its padding.
    if (access_ != Access::store && *is_written == 0) {
        report_poison(lane, allocation, offset);
    }
    static const bool finds_races = options().races;
    if (finds_races && !instruction_.is_strong && bytes >= 4) {
        for (u64 at = 0; at < bytes; at += 4) {
            if (stored == nullptr || is_written[at] == 0 || std::memcmp(data + at, stored + at, 4) != 0) {
                check_race(lane, allocation, offset + at);
            }
        }
    }
    if (access_ != Access::load) {
        std::memset(is_written, 1, bytes);
    }
    return data;
}

void Request::count_sector(SectorHistory& sector) {
    if (sector.request == number_) {
        return;
    }
    sector.request = number_;
    const u32 launch = warp_.block->launch->start_time;
    traffic_.distinct += sector.read != launch && sector.written != launch ? 1 : 0;
    if (access_ != Access::store) {
        traffic_.distinct_read += sector.read != launch ? 1 : 0;
        sector.read = launch;
    }
    if (access_ != Access::load) {
        traffic_.distinct_written += sector.written != launch ? 1 : 0;
        sector.written = launch;
    }
    ++(access_ == Access::load ? traffic_.load_sectors : traffic_.store_sectors);
}

// A thread's number holds its block above bit 10, and its warp above bit 5.
inline bool Request::is_concurrent(const Touch& touch, u32 thread) const {
    const Block& block = *warp_.block;
    const u32 distance = touch.thread ^ thread;
    if (touch.time < block.launch->start_time || distance == 0) {
        return false;
    }
    if (distance >= device::threads_per_block) {
        return touch.time >= block.acquire_time;
    }
    return touch.time >= std::max({block.barrier_time, warp_.fence_time, distance < warp_size ? warp_.sync_time : 0});
}

void Request::report_race(int lane, const Allocation& allocation, u64 offset, const Touch& touch,
                          const char* deed) const {
    if (is_first(traffic_.races, instruction_.has_raced)) {
        warn(format("race: this thread %s offset %lu of %s, which thread %lu of block %lu %s with no barrier between",
                    access_ == Access::load ? "reads" : "writes", offset, allocation.label.c_str(),
                    touch.thread % device::threads_per_block, touch.thread / device::threads_per_block, deed) +
             describe_place(instruction_, warp_, lane));
    }
}

void Request::report_poison(int lane, const Allocation& allocation, u64 offset) const {
    if (is_first(traffic_.uninitialised_reads, instruction_.has_read_poison)) {
        warn(format("uninitialised read at offset %lu of %s", offset, allocation.label.c_str()) +
             describe_place(instruction_, warp_, lane));
    }
}

void Request::check_race(int lane, Allocation& allocation, u64 offset) {
    WordHistory& word = allocation.words[offset / 4];
    const auto thread =
        static_cast<u32>(warp_.block->number * device::threads_per_block + u64{warp_.index} * warp_size + lane);
    const auto forbid = [&](const Touch& touch, const char* deed) {
        if (is_concurrent(touch, thread)) {
            report_race(lane, allocation, offset, touch, deed);
        }
    };
    forbid(word.write, "wrote");
    if (access_ == Access::load) {
        if (word.read.thread != thread && !is_concurrent(word.other_read, thread)) {
            word.other_read = word.read;
        }
        word.read = {now, thread};
    } else {
        forbid(word.read, "read");
        forbid(word.other_read, "read");
        word.write = {now, thread};
    }
}

}  // namespace ptxsim
