#include "kernels/cartesian/frame_rows.hpp"

#include <algorithm>

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {
namespace {

// `Reach` is the number of neighbours on each side. Only WENO has two, and it alone works in waves.
template <class Law, int Reach, bool HasGravity>
class LawFrames final : public FrameRows {
public:
    explicit LawFrames(const Law& law) : law_(law) {}

    void reconstruct(const AxisRow& cells, const OfField& of_field, Real of_cell,
                     FaceStates<Real*> edges) const override {
        for (int done = 0; done < cells.count; done += width) {
            const AxisRow part{cells.medium, cells.axis, cells.first + done, min(cells.count - done, width),
                               cells.to_next_field};
            Scratch rows;
            const bool is_uneven = load_widths(part, rows);
            enter(part, rows);
            for (int field = 0; field < Law::fields; ++field) {
                of_field(rows.differences[field][Reach].items, is_uneven ? rows.inverse_widths[Reach].items : nullptr,
                         width, part.count, {rows.changes.left[field].items, rows.changes.right[field].items});
            }
            leave(part, rows, of_cell, {edges.left + done, edges.right + done});
        }
    }

private:
    using State = typename Law::State;
    using View = AxisView<Law>;
    using Frame = CellFrame<Law, decltype(View::Face::normal)>;

    // The rows then fit the first cache.
    static constexpr int width = 64;
    using Row = Array<Real, width>;
    using Neighbours = Array<Row, 2 * Reach + 1>;

    // Fields are in the order of the view.
    struct alignas(64) Scratch {
        Array<Neighbours, Law::fields> differences;
        FaceStates<Array<Row, Law::fields>> changes;
        Neighbours inverse_widths;
        Neighbours falls;
    };

    static bool load_widths(const AxisRow& cells, Scratch& rows) {
        const Medium& medium = cells.medium;
        const Coefficient& widths = medium.inverse_width[cells.axis];
        for (int offset = -Reach; offset <= Reach && HasGravity; ++offset) {
            const Index first = cells.first + offset * medium.grid.stride[cells.axis];
            if (widths.values == nullptr) {
                std::fill_n(rows.falls[Reach + offset].items, cells.count, medium.fall(cells.axis, first));
                continue;
            }
            for (int cell = 0; cell < cells.count; ++cell) {
                rows.inverse_widths[Reach + offset][cell] = widths.values[first + cell];
                rows.falls[Reach + offset][cell] = medium.fall(cells.axis, first + cell);
            }
        }
        return HasGravity && widths.values != nullptr;
    }

    FLUXMARCH_INLINE static Frame frame_at(const View& view, const Real* cell, Index size) {
        return {with_forces(view.law, HasGravity),
                {},
                Reach == 2,
                view.load(cell, size),
                view.law.auxiliary_at(cell, size)};
    }

    [[gnu::flatten]] void enter(const AxisRow& cells, Scratch& rows) const {
        const Grid& grid = cells.medium.grid;
        for_lanes(cells.count, [&rows, view = View{law_, cells.axis}, q = cells.medium.q + cells.first,
                                size = grid.size, stride = grid.stride[cells.axis]](int cell) FLUXMARCH_IN_LOOP {
            auto differences =
                frame_at(view, q + cell, size)
                    .template differences<Reach>(
                        [&](int offset) { return view.load(q + cell + offset * stride, size); },
                        [&](int offset) { return HasGravity ? rows.falls[Reach + offset][cell] : Real(0); });
            for_each_entry<2 * Reach + 1>(0, [&](int place) {
                view.law.for_each_field(
                    [&](int field) { rows.differences[field][place][cell] = differences[place][field]; });
            });
        });
    }

    [[gnu::flatten]] void leave(const AxisRow& cells, const Scratch& rows, Real of_cell,
                                const FaceStates<Real*> edges) const {
        for_lanes(cells.count, [=, &rows, view = View{law_, cells.axis}, q = cells.medium.q + cells.first,
                                size = cells.medium.grid.size,
                                to_next = cells.to_next_field](int cell) FLUXMARCH_IN_LOOP {
            Frame frame = frame_at(view, q + cell, size);
            const auto put = [&](const Array<Row, Law::fields>& changes, Real sign, Real* edge) FLUXMARCH_IN_LOOP {
                State change = frame.left(view.law.state_from([&](int field) { return changes[field][cell]; }),
                                          HasGravity ? sign * rows.falls[Reach][cell] : Real(0));
                view.law.for_each_field([&](int field) {
                    edge[view.place(field) * to_next + cell] = multiply_add(of_cell, frame.cell[field], change[field]);
                });
            };
            put(rows.changes.left, -1, edges.left);
            put(rows.changes.right, 1, edges.right);
        });
    }

    Law law_;
};

template <class Law>
std::unique_ptr<const FrameRows> frames_of([[maybe_unused]] const Law& law, [[maybe_unused]] const Scheme& scheme) {
    if constexpr (has_cell_frames<Law>) {
        if (!feels_gravity(law)) {
            return scheme.is_in_waves ? std::make_unique<LawFrames<Law, 2, false>>(law) : nullptr;
        }
        if (scheme.is_in_waves) {
            return std::make_unique<LawFrames<Law, 2, true>>(law);
        }
        if (stencil_radius(scheme) > 1) {
            return std::make_unique<LawFrames<Law, 1, true>>(law);
        }
        return std::make_unique<LawFrames<Law, 0, true>>(law);
    } else {
        return nullptr;
    }
}

}  // namespace

std::unique_ptr<const FrameRows> make_frame_rows(const LawSetup<Real>& law, const Scheme& scheme) {
    return with_law(law, [&](auto its_law) { return frames_of(its_law, scheme); });
}

}  // namespace fluxmarch
