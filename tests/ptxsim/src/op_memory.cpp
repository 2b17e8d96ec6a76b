// Loads, stores, atomics, fences, and the built-in functions that read memory.
#include <algorithm>
#include <cstdio>

#include "decoder.hpp"

namespace ptxsim {
namespace {

bool is_uniform(const u64* values, Mask mask) {
    const u64 first = values[__builtin_ctz(mask)];
    u64 differing = 0;
    for (u64 lane = 0; lane < warp_size; ++lane) {
        differing |= static_cast<u64>(values[lane] != first) << lane;
    }
    return (differing & mask) == 0;
}

template <class T>
T element_at(const u8* data, int element) {
    T value;
    std::memcpy(&value, data + element * sizeof(T), sizeof(T));
    return value;
}

// Operand 0 is the address, and the others are the elements.
template <class T>
void load(const Instruction& instruction, Warp& warp, Mask mask) {
    Request request(instruction, warp, Access::load);
    const u64* const address = warp[instruction.operand[0]];
    const u64 bytes = sizeof(T) * instruction.count;
    const u8* const common =
        is_uniform(address, mask)
            ? request.locate_for_all(mask, instruction.space, address[__builtin_ctz(mask)] + instruction.offset, bytes)
            : nullptr;
    if (common != nullptr) {
        for (int element = 0; element < instruction.count; ++element) {
            u64* const result = warp[instruction.operand[1 + element]];
            const u64 value = to_bits(element_at<T>(common, element));
            set_lanes(result, mask, [&](int /*lane*/) { return value; });
        }
    } else {
        for_lanes(mask, [&](int lane) {
            const u8* const data = request.locate(lane, instruction.space, address[lane] + instruction.offset, bytes);
            for (int element = 0; element < instruction.count; ++element) {
                warp[instruction.operand[1 + element]][lane] = to_bits(element_at<T>(data, element));
            }
        });
    }
    warp.has_polled = warp.has_polled || instruction.is_strong;
}

template <class T>
void store(const Instruction& instruction, Warp& warp, Mask mask) {
    Request request(instruction, warp, Access::store);
    const u64* const address = warp[instruction.operand[0]];
    const u64 bytes = sizeof(T) * instruction.count;
    for_lanes(mask, [&](int lane) {
        std::array<T, 4> values{};
        for (int element = 0; element < instruction.count; ++element) {
            values[element] = from_bits<T>(warp[instruction.operand[1 + element]][lane]);
        }
        const auto* const stored = reinterpret_cast<const u8*>(values.data());
        std::memcpy(request.locate(lane, instruction.space, address[lane] + instruction.offset, bytes, stored), stored,
                    bytes);
    });
}

enum Atomic { add, least, greatest, replace, compare_and_swap, increment, decrement, bit_and, bit_or, bit_xor };

template <class T>
T combine(int operation, T old, T b, T c) {
    if constexpr (std::is_integral_v<T>) {
        switch (operation) {
        case least:
            return std::min(old, b);
        case greatest:
            return std::max(old, b);
        case replace:
            return b;
        case compare_and_swap:
            return old == b ? c : old;
        case increment:
            return old >= b ? 0 : old + 1;
        case decrement:
            return old == 0 || old > b ? b : old - 1;
        case bit_and:
            return old & b;
        case bit_or:
            return old | b;
        case bit_xor:
            return old ^ b;
        }
    }
    return old + b;
}

template <class T>
void atomic(const Instruction& instruction, Warp& warp, Mask mask) {
    Request request(instruction, warp, Access::atomic);
    for_lanes(mask, [&](int lane) {
        const auto value = [&](int index) { return warp[instruction.operand[index]][lane]; };
        u8* const data = request.locate(lane, instruction.space, value(0) + instruction.offset, sizeof(T));
        T old;
        std::memcpy(&old, data, sizeof(T));
        const T updated = combine(instruction.mode, old, from_bits<T>(value(2)), from_bits<T>(value(3)));
        std::memcpy(data, &updated, sizeof(T));
        warp[instruction.operand[1]][lane] = to_bits(old);
        warp.has_polled = warp.has_polled || to_bits(updated) == to_bits(old);
    });
}

// The copy is made at once, so the waits that follow it have nothing to do.
void copy_to_shared(const Instruction& instruction, Warp& warp, Mask mask) {
    Request reading(instruction, warp, Access::load);
    Request writing(instruction, warp, Access::store);
    for_lanes(mask, [&](int lane) {
        const auto value = [&](int index) { return warp[instruction.operand[index]][lane]; };
        std::array<u8, 16> bytes{};
        const u64 wanted = std::min<u64>(static_cast<u32>(value(2)), instruction.bytes);
        if (wanted == instruction.bytes) {
            std::memcpy(bytes.data(), reading.locate(lane, Space::global, value(1), wanted), wanted);
        } else {
            for (u64 at = 0; at < wanted; ++at) {
                bytes[at] = *reading.locate(lane, Space::global, value(1) + at, 1);
            }
        }
        std::memcpy(writing.locate(lane, Space::shared, value(0), instruction.bytes, bytes.data()), bytes.data(),
                    instruction.bytes);
    });
}

void nothing(const Instruction& /*instruction*/, Warp& /*warp*/, Mask /*mask*/) {}
void pause(const Instruction& /*instruction*/, Warp& warp, Mask /*mask*/) { warp.has_polled = true; }
void fence(const Instruction& /*instruction*/, Warp& warp, Mask /*mask*/) { warp.fence_time = ++now; }

// Every access is seen at once here, so orders and scopes only mark it as a means of signalling.
bool take_ordering(Decoder& decoder) {
    decoder.ignore({"weak", "cta", "gpu", "sys", "ca", "cg", "cs", "lu", "cv", "wb", "wt", "nc", "L1::evict_normal",
                    "L1::evict_first", "L1::evict_last", "L1::no_allocate", "L2::64B", "L2::128B", "L2::256B"});
    return decoder.take_one_of({"volatile", "relaxed", "acquire", "release", "acq_rel", "sc"}) >= 0;
}

Class class_of(Space space, bool is_load) {
    switch (space) {
    case Space::constant:
        return Class::constant;
    case Space::shared:
        return Class::shared;
    case Space::local:
        return Class::local;
    case Space::parameter:
        return Class::parameter;
    default:
        return is_load ? Class::global_load : Class::global_store;
    }
}

void decode_load_or_store(Decoder& decoder, bool is_load) {
    const bool is_strong = take_ordering(decoder);
    decoder.ignore({"v2", "v4"});
    const Type type = decoder.take_type();
    Space space = decoder.take_space();
    const Class counted_as = class_of(space, is_load);
    const Operand& address = decoder.operand(is_load ? 1 : 0);
    const Operand& value = decoder.operand(is_load ? 0 : 1);
    std::vector<int> operands{decoder.address(address, space)};
    for (const Operand& element : value.is_list ? value.parts : std::vector<Operand>{value}) {
        operands.push_back(is_load ? decoder.target(element) : decoder.source(element, type));
    }
    const Handler handler = with_integer(type, [&](auto zero) -> Handler {
        using T = decltype(zero);
        return !is_load ? store<std::make_unsigned_t<T>> : load<T>;
    });
    Instruction& instruction = decoder.emit(handler, counted_as, operands);
    instruction.space = space;
    instruction.offset = address.offset;
    instruction.count = static_cast<u8>(operands.size() - 1);
    instruction.is_strong = is_strong;
}

void decode_atomic(Decoder& decoder, bool has_result) {
    take_ordering(decoder);
    const int operation = decoder.take_one_of({"add", "min", "max", "exch", "cas", "inc", "dec", "and", "or", "xor"});
    const Type type = decoder.take_type();
    if (operation < 0 || (type.is_float() && operation != add)) {
        throw Unsupported{};
    }
    Space space = decoder.take_space();
    const std::size_t first = has_result ? 1 : 0;
    Instruction& instruction = decoder.emit(
        with_number(type, [](auto zero) -> Handler { return atomic<decltype(zero)>; }), Class::atomic,
        {decoder.address(decoder.operand(first), space), has_result ? decoder.target(0) : decoder.temporary(),
         decoder.source(first + 1, type), decoder.source(first + (operation == compare_and_swap ? 2 : 1), type)});
    instruction.space = space;
    instruction.offset = decoder.operand(first).offset;
    instruction.mode = operation;
    instruction.is_strong = true;
}

void decode_asynchronous_copy(Decoder& decoder) {
    if (decoder.take_one_of({"commit_group", "wait_group", "wait_all"}) >= 0) {
        decoder.emit(nothing, Class::barrier, {});
        return;
    }
    take_ordering(decoder);
    const std::optional<u64> bytes = literal(decoder.operand(2).text, {'u', 32});
    const Operand& wanted = decoder.operand(decoder.operand_count() - 1);
    if (decoder.take_space() != Space::shared || decoder.take_space() != Space::global || !bytes ||
        wanted.text.find('p') != std::string::npos) {
        throw Unsupported{};
    }
    const Type any{'u', 64};
    decoder
        .emit(copy_to_shared, Class::global_load,
              {decoder.source(0, any), decoder.source(1, any), decoder.source(wanted, any)})
        .bytes = static_cast<u8>(*bytes);
}

// Reads what a built-in function was given.
class Arguments {
public:
    Arguments(const Instruction& instruction, Warp& warp, int lane)
        : instruction_(instruction), warp_(warp), lane_(lane), request_(instruction, warp, Access::load) {}

    template <class T>
    T read(u64 address) {
        T value;
        std::memcpy(&value, request_.locate(lane_, Space::generic, address, sizeof(T)), sizeof(T));
        return value;
    }

    template <class T>
    T get(int index) {
        return read<T>(window(Space::local) + instruction_.operand[index]);
    }

    void set(int index, s32 value) {
        std::memcpy(warp_.frame(lane_) + instruction_.operand[index], &value, sizeof(value));
    }

    std::string text(u64 address) {
        std::string result;
        while (const char letter = read<char>(address++)) {
            result += letter;
        }
        return result;
    }

private:
    const Instruction& instruction_;
    Warp& warp_;
    int lane_;
    Request request_;
};

void print(const Instruction& instruction, Warp& warp, Mask mask) {
    for_lanes(mask, [&](int lane) {
        Arguments arguments(instruction, warp, lane);
        const std::string pattern = arguments.text(arguments.get<u64>(1));
        u64 values = arguments.get<u64>(2);
        s32 count = 0;
        const auto next = [&](auto zero) {
            ++count;
            values = round_up(values, sizeof(zero)) + sizeof(zero);
            return arguments.read<decltype(zero)>(values - sizeof(zero));
        };
        for (std::size_t at = 0; at < pattern.size(); ++at) {
            if (pattern[at] != '%' || pattern[++at] == '%') {
                std::putchar(pattern[at]);
                continue;
            }
            const std::size_t end = std::min(pattern.find_first_not_of("0123456789+-#. hlz", at), pattern.size());
            const std::string form = pattern.substr(at - 1, end - at + 2);
            if (form.back() == 's') {
                std::printf(form.c_str(), arguments.text(next(u64{})).c_str());
            } else if (std::strchr("aAeEfFgG", form.back()) != nullptr) {
                std::printf(form.c_str(), next(double{}));
            } else if (std::strchr("cdiouxXp", form.back()) == nullptr) {
                fault(instruction, warp, lane, "unsupported printf format " + form);
            } else if (form.find_first_of("lzp") != std::string::npos) {
                std::printf(form.c_str(), next(u64{}));
            } else {
                std::printf(form.c_str(), next(u32{}));
            }
            at = end;
        }
        arguments.set(0, count);
    });
}

void fail_assertion(const Instruction& instruction, Warp& warp, Mask mask) {
    const int lane = __builtin_ctz(mask);
    Arguments arguments(instruction, warp, lane);
    fault(instruction, warp, lane,
          format("assertion failed at %s:%u: %s", arguments.text(arguments.get<u64>(1)).c_str(), arguments.get<u32>(2),
                 arguments.text(arguments.get<u64>(0)).c_str()));
}

}  // namespace

Handler built_in_function(const std::string& name) {
    return name == "vprintf" ? print : (name == "__assertfail" ? fail_assertion : nullptr);
}

bool decode_access(Decoder& decoder) {
    const std::string& opcode = decoder.opcode();
    if (opcode == "ld" || opcode == "ldu" || opcode == "st") {
        decode_load_or_store(decoder, opcode != "st");
    } else if (opcode == "atom" || opcode == "red") {
        decode_atomic(decoder, opcode == "atom");
    } else if (opcode == "cp" && decoder.take("async")) {
        decode_asynchronous_copy(decoder);
    } else if (opcode == "membar" || opcode == "fence") {
        take_ordering(decoder);
        decoder.take("gl");
        decoder.emit(fence, Class::barrier, {});
    } else if (opcode == "nanosleep") {
        decoder.take_type();
        decoder.emit(pause, Class::barrier, {});
    } else if (opcode == "prefetch") {
        decoder.ignore({"global", "local", "L1", "L2"});
        decoder.emit(nothing, Class::move, {});
    } else {
        return false;
    }
    return true;
}

}  // namespace ptxsim
