// A table of types that each have a `name`. Cases store a row number, and kernels turn it back into the type.
#pragma once

#include <array>
#include <tuple>
#include <type_traits>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

FLUXMARCH_CALLS_EITHER
template <class First, class... Rest, class Visitor>
FLUXMARCH_INLINE auto visit_row(int row, const Visitor& visitor) {
    if constexpr (sizeof...(Rest) > 0) {
        return row == 0 ? visitor(First{}) : visit_row<Rest...>(row - 1, visitor);
    } else {
        return visitor(First{});
    }
}

template <class... Rows>
struct Table {
    static constexpr std::array<const char*, sizeof...(Rows)> names{Rows::name...};

    using First = std::tuple_element_t<0, std::tuple<Rows...>>;

    template <template <class> class Wrapper>
    using Wrapped = Table<Wrapper<Rows>...>;

    template <class... More>
    using With = Table<Rows..., More...>;

    template <class Row>
    static constexpr int row_of() {
        int row = 0;
        (void)((std::is_same_v<Row, Rows> || (++row, false)) || ...);
        return row;
    }

    // Returns visitor(Row{}) for the type in that row.
    template <class Visitor>
    FLUXMARCH_INLINE static auto visit(int row, const Visitor& visitor) {
        return visit_row<Rows...>(row, visitor);
    }
};

}  // namespace fluxmarch
