// Moves, conversions, comparisons and selections.
#include <cmath>
#include <limits>

#include "decoder.hpp"

namespace ptxsim {
namespace {

Class class_of(Type type) { return !type.is_float() ? Class::integer : (type.bits == 64 ? Class::fp64 : Class::fp32); }

// Operand 0 is the whole, and the others are its pieces.
void pack(const Instruction& instruction, Warp& warp, Mask mask) {
    const int bits = 8 * instruction.bytes;
    Register whole{};
    for (int piece = 0; piece < instruction.count; ++piece) {
        const u64* const values = warp[instruction.operand[1 + piece]];
        set_lanes(whole.lane, all_lanes,
                  [&](int lane) { return whole.lane[lane] | (values[lane] & ((u64{1} << bits) - 1)) << bits * piece; });
    }
    set_lanes(warp[instruction.operand[0]], mask, [&](int lane) { return whole.lane[lane]; });
}

void unpack(const Instruction& instruction, Warp& warp, Mask mask) {
    const Register whole = warp.registers[instruction.operand[0]];
    for (int piece = 0; piece < instruction.count; ++piece) {
        const int shift = 8 * instruction.bytes * piece;
        set_lanes(warp[instruction.operand[1 + piece]], mask, [&](int lane) { return whole.lane[lane] >> shift; });
    }
}

void decode_move(Decoder& decoder) {
    const Type type = decoder.take_type();
    const bool splits = decoder.operand(0).is_list;
    if (!splits && !decoder.operand(1).is_list) {
        decoder.emit(copy_register(), Class::move, {decoder.target(0), decoder.source(1, type)});
        return;
    }
    std::vector<int> operands{splits ? decoder.source(1, type) : decoder.target(0)};
    for (const Operand& piece : decoder.operand(splits ? 0 : 1).parts) {
        operands.push_back(splits ? decoder.target(piece) : decoder.source(piece, type));
    }
    Instruction& instruction = decoder.emit(splits ? unpack : pack, Class::move, operands);
    instruction.count = static_cast<u8>(operands.size() - 1);
    instruction.bytes = static_cast<u8>(type.bytes() / instruction.count);
}

void decode_address_conversion(Decoder& decoder) {
    const bool to_generic = !decoder.take("to");
    const Space space = decoder.take_space();
    const Type type = decoder.take_type();
    const Handler handler = to_generic && space == Space::shared ? lanewise([](s32 a, u64 b) { return a + b; })
                                                                 : lanewise([](u64 a, u64 b) { return a + b; });
    decoder.emit(
        handler, Class::move,
        {decoder.target(0), decoder.source(1, type), decoder.constant(to_generic ? window(space) : -window(space))});
}

void decode_space_test(Decoder& decoder) {
    const Space space = decoder.take_space();
    const Handler handler = space == Space::global ? lanewise([](u64 a, u64) { return a < window(Space::shared); })
                                                   : lanewise([](u64 a, u64 b) { return a >> 32 == b >> 32; });
    decoder.emit(space == Space::constant ? nullptr : handler, Class::integer,
                 {decoder.target(0), decoder.source(1, {'u', 64}), decoder.constant(window(space))});
}

template <class From>
Handler round_to_whole(int rounding) {
    return std::array{lanewise([](From a) { return std::nearbyint(a); }),
                      lanewise([](From a) { return std::trunc(a); }), lanewise([](From a) { return std::floor(a); }),
                      lanewise([](From a) { return std::ceil(a); })}[rounding];
}

template <class To, class From>
To saturate(From a) {
    using Limits = std::numeric_limits<To>;
    if constexpr (std::is_floating_point_v<From>) {
        if (std::isnan(a)) {
            return sizeof(From) == 8 || sizeof(To) == 8 ? static_cast<To>(u64{1} << (8 * sizeof(To) - 1)) : 0;
        }
    }
    return a >= static_cast<From>(Limits::max()) ? Limits::max()
                                                 : (a <= Limits::min() ? Limits::min() : static_cast<To>(a));
}

Handler widen(Type type) {
    return with_integer(type, [](auto zero) { return lanewise([](decltype(zero) a) { return a; }); });
}

template <class From>
Handler to_float(Type to) {
    return with_float(to, [](auto zero) { return lanewise([](From a) { return static_cast<decltype(zero)>(a); }); });
}

template <class From, class Exact = From>
Handler to_saturated(Type to) {
    return with_integer(to,
                        [](auto zero) { return lanewise([](From a) { return saturate<decltype(zero), Exact>(a); }); });
}

void decode_conversion(Decoder& decoder) {
    const Type to = decoder.take_type();
    const Type from = decoder.take_type();
    const bool flushes = decoder.take("ftz");
    const bool saturates = decoder.take("sat");
    const int result = decoder.target(0);
    int source = decoder.source(1, from);
    Handler handler = nullptr;
    if (from.is_float()) {
        source = flushes && from.bits == 32 ? decoder.compute(flush_subnormal(from), {source}) : source;
        if (const int rounding = decoder.take_one_of({"rni", "rzi", "rmi", "rpi"}); rounding >= 0) {
            source = decoder.compute(
                with_float(from, [&](auto zero) { return round_to_whole<decltype(zero)>(rounding); }), {source});
        }
        handler = with_float(from, [&](auto zero) {
            return to.is_float() ? to_float<decltype(zero)>(to) : to_saturated<decltype(zero)>(to);
        });
    } else if (to.is_float()) {
        source = decoder.compute(widen(from), {source});
        handler = from.letter == 's' ? to_float<s64>(to) : to_float<u64>(to);
    } else if (saturates) {
        source = decoder.compute(widen(from), {source});
        handler = from.letter == 's' ? to_saturated<s64, __int128>(to) : to_saturated<u64, __int128>(to);
    } else {
        handler = widen(to.bits <= from.bits ? to : from);
    }
    const Class counted_as = to.is_float() && (!from.is_float() || to.bits > from.bits) ? class_of(to) : class_of(from);
    apply_rounding(decoder,
                   decoder.emit(handler, counted_as == Class::integer ? Class::move : counted_as, {result, source}));
    if (flushes && to.is_float() && to.bits == 32) {
        decoder.emit(flush_subnormal(to), Class::uncounted, {result, result});
    }
    if (saturates && to.is_float()) {
        decoder.emit(clamp_to_unit(to), Class::uncounted, {result, result});
    }
}

// A comparison is the set of outcomes for which it holds.
enum Outcome : u64 { less = 1, equal = 2, greater = 4, unordered = 8 };

u64 take_comparison(Decoder& decoder) {
    if (const int found = decoder.take_one_of(
            {"lt", "eq", "le", "gt", "ne", "ge", "num", "nan", "ltu", "equ", "leu", "gtu", "neu", "geu"});
        found >= 0) {
        return found + 1;
    }
    if (const int found = decoder.take_one_of({"lo", "ls", "hi", "hs"}); found >= 0) {
        return std::array<u64, 4>{less, less | equal, greater, greater | equal}[found];
    }
    throw Unsupported{};
}

void decode_comparison(Decoder& decoder) {
    const bool as_number = decoder.opcode() == "set";
    const u64 truth = !as_number ? 1 : (decoder.take_type().is_float() ? to_bits(1.0F) : ~u64{0});
    const Type type = decoder.take_type();
    const bool flushes = decoder.take("ftz");
    const auto source = [&](int index) {
        return flushes ? decoder.compute(flush_subnormal(type), {decoder.source(index, type)})
                       : decoder.source(index, type);
    };
    const Handler compare = with_number(type, [](auto zero) {
        using T = decltype(zero);
        return lanewise([](T a, T b, u64 outcomes) -> u64 {
            return (outcomes & (a < b ? less : (a == b ? equal : (a > b ? greater : unordered)))) != 0;
        });
    });
    const int joining = decoder.take_one_of({"and", "or", "xor"});
    const Operand& results = decoder.operand(0);
    const bool is_plain = joining < 0 && !results.is_list && !as_number;
    const int holds = is_plain ? decoder.target(results) : decoder.temporary();
    decoder.emit(compare, class_of(type), {holds, source(1), source(2), decoder.constant(take_comparison(decoder))});
    if (is_plain) {
        return;
    }
    const auto joined = [&](int outcome) {
        const std::array joins{lanewise([](u64 a, u64 b) { return a & b; }),
                               lanewise([](u64 a, u64 b) { return a | b; }),
                               lanewise([](u64 a, u64 b) { return a ^ b; })};
        return joining < 0 ? outcome : decoder.compute(joins[joining], {outcome, decoder.source(3, predicate)});
    };
    const int first = joined(holds);
    if (results.is_list) {
        const int second = joined(decoder.compute(negate_predicate(), {holds}));
        decoder.emit(copy_register(), Class::uncounted, {decoder.target(results.parts[1]), second});
    }
    decoder.emit(lanewise([](u64 a, u64 b) { return a * b; }), Class::uncounted,
                 {decoder.target(results.is_list ? results.parts[0] : results), first, decoder.constant(truth)});
}

}  // namespace

Handler copy_register() {
    return lanewise([](u64 a) { return a; });
}

Handler negate_predicate() {
    return lanewise([](u64 a) { return a ^ 1; });
}

bool decode_move_or_test(Decoder& decoder) {
    const std::string& opcode = decoder.opcode();
    if (opcode == "mov") {
        decode_move(decoder);
    } else if (opcode == "cvta") {
        decode_address_conversion(decoder);
    } else if (opcode == "isspacep") {
        decode_space_test(decoder);
    } else if (opcode == "cvt") {
        decode_conversion(decoder);
    } else if (opcode == "setp" || opcode == "set") {
        decode_comparison(decoder);
    } else if (opcode == "selp") {
        const Type type = decoder.take_type();
        decoder.emit(
            lanewise([](u64 a, u64 b, u64 holds) { return holds != 0 ? a : b; }), Class::select,
            {decoder.target(0), decoder.source(1, type), decoder.source(2, type), decoder.source(3, predicate)});
    } else {
        return false;
    }
    return true;
}

}  // namespace ptxsim
