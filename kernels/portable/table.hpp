// A table of types that each have a `name`. Cases store a row number, and kernels turn it back into the type.
#pragma once

#include <array>
#include <type_traits>

namespace fluxmarch {

template <class... Rows>
struct Table {
    static constexpr std::array<const char*, sizeof...(Rows)> names{Rows::name...};

    template <class Row>
    static constexpr int row_of() {
        int row = 0;
        (void)((std::is_same_v<Row, Rows> || (++row, false)) || ...);
        return row;
    }

    // Returns visitor(Row{}) for the type in that row.
    template <class Visitor>
    static auto visit(int row, const Visitor& visitor) {
        std::common_type_t<decltype(visitor(Rows{}))...> result{};
        (void)((row-- == 0 && (result = visitor(Rows{}), true)) || ...);
        return result;
    }
};

}  // namespace fluxmarch
