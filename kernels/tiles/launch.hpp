// One launch on a GPU's box: a list of passes over all tiles of all groups. A pass takes stages, finds the rates,
// or samples the flow.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/march/step_clock.hpp"
#include "kernels/model/interface.hpp"
#include "kernels/state/rates.hpp"
#include "kernels/tiles/product_flow.hpp"
#include "kernels/tiles/tile.hpp"

namespace fluxmarch {

// The largest rates of a state. None is negative, so the bits of the doubles are ordered as the numbers are.
struct RateRecord {
    Array<AtomicWord, 5> bits;
    // It counts one more once the times of the step that follows are set.
    AtomicWord finished_tiles;

    FLUXMARCH_INLINE void raise(int entry, Real rate) {
        const auto wide = static_cast<double>(rate);
        AtomicWord word = 0;
        std::memcpy(&word, &wide, sizeof(word));
        if (rate > 0) {
            raise_to(bits[entry], word);
        }
    }

    FLUXMARCH_INLINE Rates rates() const {
        Rates all;
        const Array<AtomicWord, 5> words = bits;
        std::memcpy(static_cast<void*>(&all), words.items, sizeof(all));
        return all;
    }
};

// What differs from stage to stage. Pointers are to the first of all fields.
struct TileStage {
    // The state whose fluxes or rates are wanted. Without one, the pass samples the flow at `time`.
    Real* conserved = nullptr;
    double flow_factor = 1;
    const Real* boundary_values = nullptr;
    // Without a state it finds the rates, and leaves each cell's in the result unless that is null too.
    StageUpdate update;
    BoundaryEntry budget;
    // Where the rates go. Or, for a stage, the rates that size its step: then all else is for a dt of 1, and `step` is
    // that of the update before it was rounded.
    RateRecord* record = nullptr;
    double step = 0;
    Instant time{};

    FLUXMARCH_INLINE bool sweeps() const { return update.state != nullptr; }
    FLUXMARCH_INLINE bool samples_flow() const { return conserved == nullptr; }
};

// Cuts a block into tiles of nearly one size, so that none is thinner than a stencil unless the block is.
struct TileCuts {
    Triple<Index> origin;
    Triple<int> count;
    Triple<int> least_extent;
    // So many of the first tiles have one cell more.
    Triple<int> larger;

    TileCuts(const Block& block, const Triple<int>& most_extent)
        : origin(block.begin), count(), least_extent(), larger() {
        for (int axis = 0; axis < 3; ++axis) {
            const Index cells = block.extent()[axis];
            count[axis] = static_cast<int>(divide_up(cells, most_extent[axis]));
            least_extent[axis] = static_cast<int>(cells / count[axis]);
            larger[axis] = static_cast<int>(cells % count[axis]);
        }
    }

    FLUXMARCH_INLINE Triple<int> place_of(int number) const {
        return {{number % count[0], number / count[0] % count[1], number / count[0] / count[1]}};
    }

    FLUXMARCH_INLINE Block cells_of(const Triple<int>& place) const {
        Block block;
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < 3; ++axis) {
            block.begin[axis] = origin[axis] + Index{place[axis]} * least_extent[axis] + min(place[axis], larger[axis]);
            block.end[axis] = block.begin[axis] + least_extent[axis] + (place[axis] < larger[axis] ? 1 : 0);
        }
        return block;
    }
};

// What all launches of a problem share.
struct TileMedia {
    // One for each group, in the device's memory. A stage brings its own state, flow and boundary values.
    const BoundaryPass* groups = nullptr;
    int group_count = 1;
    double uniform_density = 1;
    // As in BoxFaces.
    Point unit_flow_scale{};
    // Null unless the tiles sample sources.
    const ProductTables* sources = nullptr;
    // The same for the flow.
    const FlowTables* flow = nullptr;
};

// For the steps that the device sizes. Each has a record of the rates before it, and times at the same place.
struct TileClock {
    // Null at other times.
    const RateRecord* first_record = nullptr;
    StepClock first_step{};

    FLUXMARCH_INLINE void advance(const RateRecord* record) const {
        if (first_record != nullptr) {
            first_step.later(static_cast<int>(record - first_record)).advance(record->rates());
        }
    }
};

struct TileLaunch : TileMedia {
    // As many as a launch's arguments hold.
    static constexpr int most_stages = 16;

    TileCuts cuts;
    TileClock clock{};
    // The stages that waited together with these, and have been launched.
    int earlier_stages = 0;

    // The tickets, and then how many passes each tile has had. Neither count is ever reset.
    AtomicWord* progress = nullptr;
    AtomicWord earlier_tickets = 0;
    AtomicWord earlier_passes = 0;

    int pass_count = 0;
    Array<std::uint8_t, most_stages + 1> first_stage{};
    Array<TileStage, most_stages> stages{};

    FLUXMARCH_INLINE int tile_count() const { return group_count * product(cuts.count); }
};

// What the faces across one axis need in a tile.
struct AxisFaces {
    ScaledField speed;
    Coefficient conductance;
    Coefficient inverse_width;
    Real gravity;
    Index stride;
    // The fluxes of all other faces lie in BoundaryFluxes.
    int first_inner;
    int last_inner;

    FLUXMARCH_INLINE static AxisFaces of(const Medium& medium, const Tile& tile, int axis) {
        return {medium.speed[axis],
                medium.conductance[axis],
                medium.inverse_width[axis],
                medium.gravity[axis],
                medium.grid.stride[axis],
                tile.inner.begin[axis] - 1 + medium.grid.radius,
                tile.inner.end[axis] + 1 - medium.grid.radius};
    }

    FLUXMARCH_INLINE Real fall(Index at) const { return Real(0.5) * gravity / inverse_width[at]; }

    FLUXMARCH_INLINE bool is_inner(int face) const { return face >= first_inner && face <= last_inner; }
};

// The most stages that a team takes while its tile stays on the chip.
constexpr int longest_chain = 5;

// One pass over one tile, as its team finds it in scratch memory.
struct TileTask {
    struct Link {
        Real step;
        // Of a flow that is an array.
        Real flow_scale;
        BoundaryEntry budget;
        const Real* boundary_values;
    };

    // Of the first stage, and of the last.
    BoundaryPass boundaries;
    StageUpdate update;
    Tile tile;
    Triple<AxisFaces> faces;
    // Null unless it finds the rates.
    RateRecord* record;
    bool samples_flow;
    double time;
    // As in TileMedia, from the group's first field on.
    const ProductTables* sources;
    // Among the group's tiles, and among the stages that waited together.
    int number;
    int stage_number;
    int stage_count;
    Array<Link, longest_chain> stages;
    // Null unless a later pass waits for it.
    AtomicWord* progress;
    AtomicWord passes_done;
};

constexpr int warps_of_a_column_tile = 4;

// Each march starts with a face that another has too. Taller tiles would leave an A100 short of work on 1024^2 cells.
inline Triple<int> column_tile_extent(int dimension, int radius) {
    const int strip = warp_size - 2 * radius;
    if (dimension == 3) {
        return {{strip, 12, 12}};
    }
    return dimension == 2 ? Triple<int>{{warps_of_a_column_tile * strip, 21, 1}}
                          : Triple<int>{{8 * warps_of_a_column_tile * strip, 1, 1}};
}

// A kernel, compiled for a law and a class of schemes.
class TileSweep : public Interface {
public:
    virtual Triple<int> most_extent() const = 0;
    // Whether a pass may take several Euler steps.
    virtual bool chains() const = 0;
    virtual void start(const TileLaunch& launch) const = 0;
};

// Each is null if it does not serve these media.
std::unique_ptr<TileSweep> make_folded_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                             const List<Medium>& media, bool has_flow_factor);
std::unique_ptr<TileSweep> make_plain_sweep(const LawSetup<Real>& law, const Scheme& scheme, const List<Medium>& media);
// It serves all.
std::unique_ptr<TileSweep> make_general_sweep(const LawSetup<Real>& law, const Scheme& scheme, int dimension);
// For the sweeps of a split step.
std::unique_ptr<TileSweep> make_split_sweep(const LawSetup<Real>& law, const Scheme& scheme, int dimension);

}  // namespace fluxmarch
