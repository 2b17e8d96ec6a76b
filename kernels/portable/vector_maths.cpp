#include "kernels/portable/vector_maths.hpp"

#include <algorithm>
#include <cstring>

namespace fluxmarch {

#if defined(__x86_64__) && defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)

// The names of glibc's libmvec, by the vector ABI of x86-64.
#if defined(__AVX512DQ__)
constexpr int width = 8;
#define FLUXMARCH_VECTOR_NAME(name) asm("_ZGVeN8v_" #name)
#elif defined(__AVX2__)
constexpr int width = 4;
#define FLUXMARCH_VECTOR_NAME(name) asm("_ZGVdN4v_" #name)
#else
constexpr int width = 2;
#define FLUXMARCH_VECTOR_NAME(name) asm("_ZGVbN2v_" #name)
#endif

using Doubles = double __attribute__((vector_size(width * sizeof(double))));

#pragma GCC visibility push(default)
Doubles vector_sin(Doubles) FLUXMARCH_VECTOR_NAME(sin);
Doubles vector_cos(Doubles) FLUXMARCH_VECTOR_NAME(cos);
Doubles vector_atan(Doubles) FLUXMARCH_VECTOR_NAME(atan);
Doubles vector_tanh(Doubles) FLUXMARCH_VECTOR_NAME(tanh);
Doubles vector_exp(Doubles) FLUXMARCH_VECTOR_NAME(exp);
Doubles vector_log(Doubles) FLUXMARCH_VECTOR_NAME(log);
Doubles vector_erf(Doubles) FLUXMARCH_VECTOR_NAME(erf);
Doubles vector_erfc(Doubles) FLUXMARCH_VECTOR_NAME(erfc);
#pragma GCC visibility pop

namespace {

using Function = Doubles (*)(Doubles);

// A cosine may come out just over 1, which would spoil sqrt(1 - cos(x)). A NaN passes.
template <Function Of>
Doubles within_one(Doubles arguments) {
    const Doubles one = Doubles{} + 1;
    const Doubles values = Of(arguments);
    return values > one ? one : (values < -one ? -one : values);
}

template <Function Of>
void over_row(const double* arguments, int count, double* results) {
    int done = 0;
    for (Doubles values; done + width <= count; done += width) {
        std::memcpy(&values, arguments + done, sizeof(values));
        values = Of(values);
        std::memcpy(results + done, &values, sizeof(values));
    }
    if (done < count) {
        Array<double, width> rest{};
        std::fill(std::copy(arguments + done, arguments + count, rest.items), rest.items + width, arguments[done]);
        Doubles values;
        std::memcpy(&values, rest.items, sizeof(values));
        values = Of(values);
        std::memcpy(results + done, &values, static_cast<std::size_t>(count - done) * sizeof(double));
    }
}

}  // namespace

// There is no power here, since the library's misses some whole numbers.
RowFunction vector_function(Op op) {
    // clang-format off
    switch (op) {
    case Op::sin:  return over_row<within_one<vector_sin>>;
    case Op::cos:  return over_row<within_one<vector_cos>>;
    case Op::tanh: return over_row<within_one<vector_tanh>>;
    case Op::erf:  return over_row<within_one<vector_erf>>;
    case Op::atan: return over_row<vector_atan>;
    case Op::exp:  return over_row<vector_exp>;
    case Op::log:  return over_row<vector_log>;
    case Op::erfc: return over_row<vector_erfc>;
    default:       return nullptr;
    }
    // clang-format on
}

#else

RowFunction vector_function(Op /*op*/) { return nullptr; }

#endif

}  // namespace fluxmarch
