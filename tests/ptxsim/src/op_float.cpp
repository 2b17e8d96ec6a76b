// Floating-point arithmetic. An approximate instruction gives the correctly rounded value.
#include <cfenv>
#include <cmath>

#include "decoder.hpp"

namespace ptxsim {
namespace {

void with_rounding(const Instruction& instruction, Warp& warp, Mask mask) {
    std::fesetround(instruction.mode);
    instruction.inner(instruction, warp, mask);
    std::fesetround(FE_TONEAREST);
}

template <class T>
Handler basic(Decoder& decoder) {
    const std::string& name = decoder.opcode();
    if (name == "add") {
        return lanewise([](T a, T b) { return a + b; });
    }
    if (name == "sub") {
        return lanewise([](T a, T b) { return a - b; });
    }
    if (name == "mul") {
        return lanewise([](T a, T b) { return a * b; });
    }
    if (name == "fma" || name == "mad") {
        return lanewise([](T a, T b, T c) { return std::fma(a, b, c); });
    }
    // A NaN is passed over, and -0 is less than +0.
    if (name == "min") {
        return lanewise([](T a, T b) { return std::isnan(b) || a < b || (a == b && std::signbit(a)) ? a : b; });
    }
    if (name == "max") {
        return lanewise([](T a, T b) { return std::isnan(b) || a > b || (a == b && std::signbit(b)) ? a : b; });
    }
    if (name == "testp") {
        const std::array<Handler, 6> tests{lanewise([](T a) { return std::isfinite(a); }),
                                           lanewise([](T a) { return std::isinf(a); }),
                                           lanewise([](T a) { return !std::isnan(a); }),
                                           lanewise([](T a) { return std::isnan(a); }),
                                           lanewise([](T a) { return std::isnormal(a) || a == 0; }),
                                           lanewise([](T a) { return std::fpclassify(a) == FP_SUBNORMAL; })};
        const int test = decoder.take_one_of({"finite", "infinite", "number", "notanumber", "normal", "subnormal"});
        return test >= 0 ? tests[test] : nullptr;
    }
    return nullptr;
}

// A GPU folds these into their neighbours.
template <class T>
Handler of_sign(const std::string& name) {
    if (name == "abs") {
        return lanewise([](T a) { return std::fabs(a); });
    }
    if (name == "neg") {
        return lanewise([](T a) { return -a; });
    }
    return name == "copysign" ? lanewise([](T sign, T size) { return std::copysign(size, sign); }) : nullptr;
}

template <class T>
Handler slow(const std::string& name) {
    if (name == "div") {
        return lanewise([](T a, T b) { return a / b; });
    }
    if (name == "rcp") {
        return lanewise([](T a) { return 1 / a; });
    }
    if (name == "sqrt") {
        return lanewise([](T a) { return std::sqrt(a); });
    }
    if (name == "rsqrt") {
        return lanewise([](T a) { return static_cast<T>(1 / std::sqrt(double{a})); });
    }
    if (name == "sin") {
        return lanewise([](T a) { return static_cast<T>(std::sin(double{a})); });
    }
    if (name == "cos") {
        return lanewise([](T a) { return static_cast<T>(std::cos(double{a})); });
    }
    if (name == "lg2") {
        return lanewise([](T a) { return static_cast<T>(std::log2(double{a})); });
    }
    if (name == "ex2") {
        return lanewise([](T a) { return static_cast<T>(std::exp2(double{a})); });
    }
    return name == "tanh" ? lanewise([](T a) { return static_cast<T>(std::tanh(double{a})); }) : nullptr;
}

}  // namespace

Handler flush_subnormal(Type type) {
    return with_float(type, [](auto zero) {
        using T = decltype(zero);
        return lanewise([](T a) { return std::fpclassify(a) == FP_SUBNORMAL ? std::copysign(T{}, a) : a; });
    });
}

Handler clamp_to_unit(Type type) {
    return with_float(type, [](auto zero) {
        using T = decltype(zero);
        return lanewise([](T a) -> T { return a > 1 ? 1 : (a > 0 ? a : 0); });
    });
}

void apply_rounding(Decoder& decoder, Instruction& instruction) {
    if (const int rounding = decoder.take_one_of({"rn", "rz", "rm", "rp"}); rounding > 0) {
        instruction.inner = instruction.run;
        instruction.run = with_rounding;
        instruction.mode = std::array{FE_TONEAREST, FE_TOWARDZERO, FE_DOWNWARD, FE_UPWARD}[rounding];
    }
}

bool decode_float(Decoder& decoder, Type type) {
    const bool flushes = decoder.take("ftz");
    const bool is_approximate = decoder.take_one_of({"approx", "full"}) >= 0;
    const int result = decoder.target(0);
    std::vector<int> operands{result};
    for (std::size_t index = 1; index < decoder.operand_count(); ++index) {
        const int source = decoder.source(index, type);
        operands.push_back(flushes ? decoder.compute(flush_subnormal(type), {source}) : source);
    }
    if ((decoder.opcode() == "min" || decoder.opcode() == "max") && operands.size() != 3) {
        return false;
    }
    const bool is_double = type.bits == 64;
    const auto [handler, counted_as] = with_float(type, [&](auto zero) {
        using T = decltype(zero);
        if (const Handler found = basic<T>(decoder)) {
            return std::pair{found, is_double ? Class::fp64 : Class::fp32};
        }
        if (const Handler found = of_sign<T>(decoder.opcode())) {
            return std::pair{found, Class::move};
        }
        return std::pair{slow<T>(decoder.opcode()), is_double ? Class::fp64_div_sqrt : Class::fp32_div_special};
    });
    apply_rounding(decoder, decoder.emit(handler, counted_as, operands));
    if (flushes) {
        decoder.emit(flush_subnormal(type), Class::uncounted, {result, result});
    }
    // The seeds of a double's reciprocal and root have only an upper word.
    if (flushes && is_approximate && is_double) {
        decoder.emit(lanewise([](u64 a) { return a >> 32 << 32; }), Class::uncounted, {result, result});
    }
    if (decoder.take("sat")) {
        decoder.emit(clamp_to_unit(type), Class::uncounted, {result, result});
    }
    return true;
}

}  // namespace ptxsim
