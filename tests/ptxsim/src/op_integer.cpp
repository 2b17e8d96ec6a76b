// Integer and bitwise arithmetic.
#include <algorithm>

#include "decoder.hpp"

namespace ptxsim {
namespace {

template <class T>
using Wide = std::conditional_t<sizeof(T) == 8, std::conditional_t<std::is_signed_v<T>, __int128, unsigned __int128>,
                                std::conditional_t<std::is_signed_v<T>, s64, u64>>;

constexpr u64 low_bits(u32 count) { return count >= 64 ? ~u64{0} : (u64{1} << count) - 1; }

enum Half { low, high, wide };

// a * b + c. Bits above the result's width are ignored by whatever reads it.
template <class T>
Handler multiply_add(int half) {
    if (half == high) {
        return lanewise([](T a, T b, T c) { return static_cast<T>((Wide<T>{a} * b >> 8 * sizeof(T)) + c); });
    }
    return lanewise([](T a, T b, u64 c) -> u64 { return static_cast<u64>(a) * static_cast<u64>(b) + c; });
}

// Operands: the result, a, b, the carry in, the carry out.
template <class T>
void add_with_carry(const Instruction& instruction, Warp& warp, Mask mask) {
    for_lanes(mask, [&](int lane) {
        const auto value = [&](int index) { return Wide<T>{static_cast<T>(warp[instruction.operand[index]][lane])}; };
        const Wide<T> sum = instruction.mode != 0 ? value(1) - value(2) - value(3) : value(1) + value(2) + value(3);
        warp[instruction.operand[0]][lane] = static_cast<T>(sum);
        warp[instruction.operand[4]][lane] = sum >> 8 * sizeof(T) & 1;
    });
}

template <class T>
T extract_field(T a, u8 position, u8 length) {
    constexpr u32 bits = 8 * sizeof(T);
    const u32 kept = position >= bits ? 0 : std::min<u32>(length, bits - position);
    const u64 field = kept == 0 ? 0 : static_cast<u64>(a) >> position & low_bits(kept);
    const bool is_negative =
        std::is_signed_v<T> && length > 0 && (a >> std::min<u32>(position + length - 1, bits - 1) & 1) != 0;
    return static_cast<T>(is_negative ? field | ~low_bits(kept) : field);
}

template <class T>
u32 highest_bit(T a) {
    const u64 bits = a < T{} ? ~static_cast<u64>(a) : static_cast<u64>(a);
    return bits == 0 ? ~0U : 63 - __builtin_clzll(bits);
}

template <class T>
Handler by_type(Decoder& decoder) {
    constexpr u32 bits = 8 * sizeof(T);
    const std::string& name = decoder.opcode();
    if (name == "min") {
        return lanewise([](T a, T b) { return std::min(a, b); });
    }
    if (name == "max") {
        return lanewise([](T a, T b) { return std::max(a, b); });
    }
    if (name == "abs") {
        return lanewise([](T a) -> T { return a < T{} ? -a : a; });
    }
    if (name == "div") {
        return lanewise([](T a, T b) -> T { return b == 0 ? -1 : (std::is_signed_v<T> && b == T(-1) ? -a : a / b); });
    }
    if (name == "rem") {
        return lanewise([](T a, T b) -> T { return b == 0 ? -1 : (std::is_signed_v<T> && b == T(-1) ? 0 : a % b); });
    }
    if (name == "shr") {
        return lanewise([](T a, u32 count) -> T { return count < bits ? a >> count : (a < T{} ? -1 : 0); });
    }
    if (name == "sad") {
        return lanewise([](T a, T b, T c) { return static_cast<T>(c + (a < b ? b - a : a - b)); });
    }
    if (name == "cnot") {
        return lanewise([](T a) -> T { return a == 0; });
    }
    if (name == "popc") {
        return lanewise([](T a) { return __builtin_popcountll(a); });
    }
    if (name == "clz") {
        return lanewise([](T a) -> u32 { return bits - 1 - highest_bit(a); });
    }
    if (name == "bfind" && decoder.take("shiftamt")) {
        return lanewise([](T a) -> u32 { return highest_bit(a) == ~0U ? ~0U : bits - 1 - highest_bit(a); });
    }
    if (name == "bfind") {
        return lanewise([](T a) { return highest_bit(a); });
    }
    if (name == "bfe") {
        return lanewise([](T a, u8 position, u8 length) { return extract_field(a, position, length); });
    }
    if (name == "szext" && decoder.take("clamp")) {
        return lanewise([](T a, u32 length) { return extract_field(a, 0, static_cast<u8>(std::min(length, 32U))); });
    }
    if (name == "szext" && decoder.take("wrap")) {
        return lanewise([](T a, u32 length) { return extract_field(a, 0, length & 31); });
    }
    if (name == "brev") {
        return lanewise([](T a) {
            u64 reversed = 0;
            for (u32 bit = 0; bit < bits; ++bit) {
                reversed = reversed << 1 | (a >> bit & 1);
            }
            return reversed;
        });
    }
    return nullptr;
}

Handler funnel_shift(Decoder& decoder) {
    const bool is_left = decoder.take_one_of({"l", "r"}) == 0;
    if (decoder.take_one_of({"clamp", "wrap"}) == 0) {
        return is_left ? lanewise([](u32 a, u64 b, u32 count) { return (b << 32 | a) << std::min(count, 32U) >> 32; })
                       : lanewise([](u32 a, u64 b, u32 count) { return (b << 32 | a) >> std::min(count, 32U); });
    }
    return is_left ? lanewise([](u32 a, u64 b, u32 count) { return (b << 32 | a) << (count & 31) >> 32; })
                   : lanewise([](u32 a, u64 b, u32 count) { return (b << 32 | a) >> (count & 31); });
}

// These give the right low bits at any width.
Handler of_any_width(Decoder& decoder, Type type) {
    const std::string& name = decoder.opcode();
    if (name == "add") {
        return lanewise([](u64 a, u64 b) { return a + b; });
    }
    if (name == "sub") {
        return lanewise([](u64 a, u64 b) { return a - b; });
    }
    if (name == "neg") {
        return lanewise([](u64 a) { return -a; });
    }
    if (name == "and") {
        return lanewise([](u64 a, u64 b) { return a & b; });
    }
    if (name == "or") {
        return lanewise([](u64 a, u64 b) { return a | b; });
    }
    if (name == "xor") {
        return lanewise([](u64 a, u64 b) { return a ^ b; });
    }
    if (name == "not") {
        return type.letter == 'p' ? negate_predicate() : lanewise([](u64 a) { return ~a; });
    }
    if (name == "shl") {
        return lanewise([](u64 a, u32 count) { return count < 64 ? a << count : 0; });
    }
    if (name == "shf") {
        return funnel_shift(decoder);
    }
    if (name == "bfi") {
        return lanewise([](u64 field, u64 base, u8 position, u8 length) {
            return position >= 64 ? base
                                  : (base & ~(low_bits(length) << position)) | (field & low_bits(length)) << position;
        });
    }
    if (name == "bmsk" && decoder.take("clamp")) {
        return lanewise([](u32 position, u32 length) { return low_bits(length) << std::min(position, 32U); });
    }
    if (name == "bmsk" && decoder.take("wrap")) {
        return lanewise([](u32 position, u32 length) { return low_bits(length & 31) << (position & 31); });
    }
    if (name == "lop3") {
        return lanewise([](u64 a, u64 b, u64 c, u8 table) {
            u64 result = 0;
            for (int row = 0; row < 8; ++row) {
                result |= (table >> row & 1) != 0 ? (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c) : 0;
            }
            return result;
        });
    }
    if (name == "prmt") {
        return lanewise([](u32 a, u64 b, u32 choices) {
            u32 result = 0;
            for (int place = 0; place < 4; ++place, choices >>= 4) {
                const auto byte = static_cast<u8>((b << 32 | a) >> 8 * (choices & 7));
                result |= ((choices & 8) == 0 ? byte : (byte >> 7) * 0xffU) << 8 * place;
            }
            return result;
        });
    }
    return nullptr;
}

}  // namespace

bool decode_integer(Decoder& decoder, Type type) {
    const std::string& name = decoder.opcode();
    std::vector<int> operands{decoder.target(0)};
    for (std::size_t index = 1; index < decoder.operand_count(); ++index) {
        operands.push_back(decoder.source(index, type));
    }
    const bool takes_carry = name == "addc" || name == "subc" || name == "madc";
    const bool gives_carry = decoder.take("cc");
    Handler handler = nullptr;
    if (name == "mul" || name == "mad" || name == "madc") {
        const int half = decoder.take_one_of({"lo", "hi", "wide"});
        handler = with_wide_integer(type, [&](auto zero) { return multiply_add<decltype(zero)>(half); });
        operands.resize(4, decoder.constant(0));
    }
    if (takes_carry || gives_carry) {
        if (handler != nullptr) {
            operands = {operands[0], decoder.compute(handler, {operands[1], operands[2], decoder.constant(0)}),
                        operands[3]};
        }
        operands.push_back(takes_carry ? decoder.carry() : decoder.constant(0));
        operands.push_back(gives_carry ? decoder.carry() : decoder.temporary());
        decoder.emit(type.bits == 64 ? add_with_carry<u64> : add_with_carry<u32>, Class::integer, operands).mode =
            name[0] == 's';
        return true;
    }
    handler = handler != nullptr ? handler : of_any_width(decoder, type);
    if (handler == nullptr) {
        handler = with_wide_integer(type, [&](auto zero) { return by_type<decltype(zero)>(decoder); });
    }
    const bool divides = name == "div" || name == "rem";
    decoder.emit(handler, !divides ? Class::integer : (type.bits == 64 ? Class::int64_div : Class::int32_div),
                 operands);
    return true;
}

}  // namespace ptxsim
