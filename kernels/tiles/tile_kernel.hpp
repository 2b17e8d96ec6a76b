// The one kernel of a box on a GPU. Each team takes one pass over one tile, once the tiles around it have had the pass
// before. So stages run in place and no cell waits for the whole device, unless its step depends on all the rates.
#pragma once

#include "kernels/tiles/tile_flow.hpp"
#include "kernels/tiles/tile_rates.hpp"

namespace fluxmarch {

// A Sweep has a `law`, says whether it `reads_flow` from arrays, and takes a task's stages with
// sweep(team, task).
template <class Sweep>
struct TileKernel {
    using Team = typename Sweep::Team;
    static constexpr int teams_of_a_processor = Sweep::teams_of_a_processor;

    TileLaunch launch;
    Sweep sweep;

    FLUXMARCH_INLINE void operator()(const Team& team) const {
        TileTask& task = Team::template scratch<TileTask>();
        if (team.warp == 0) {
            begin(team, task);
        }
        Team::meet();
        if (task.record != nullptr) {
            find_rates(team, sweep.law, task);
        } else if (!Sweep::reads_flow || !task.samples_flow) {
            sweep(team, task);
        } else if constexpr (Sweep::reads_flow) {
            if (task.boundaries.medium.first_field == 0) {
                sample_flow(team, task, *launch.flow);
            }
        }
        Team::meet();
        if (team.thread() == 0) {
            order_memory();
            if (task.record != nullptr &&
                take_ticket(task.record->finished_tiles) + 1 == static_cast<AtomicWord>(launch.tile_count())) {
                order_memory();
                launch.clock.advance(task.record);
                order_memory();
                take_ticket(task.record->finished_tiles);
            }
            if (task.progress != nullptr) {
                raise_to(*task.progress, task.passes_done);
            }
        }
    }

private:
    FLUXMARCH_INLINE void begin(const Team& team, TileTask& task) const {
        int ticket = team.number;
        if (launch.pass_count > 1) {
            ticket = team.lane == 0 ? static_cast<int>(take_ticket(*launch.progress) - launch.earlier_tickets) : 0;
            ticket = Warp().from_first(ticket);
        }
        const int tiles = product(launch.cuts.count);
        const int pass = ticket / launch.tile_count();
        const int group = ticket / tiles - pass * launch.group_count;
        const Triple<int> place = launch.cuts.place_of(ticket % tiles);
        AtomicWord* const progress = launch.progress + 1 + group * tiles;

        constexpr int words = sizeof(BoundaryPass) / sizeof(AtomicWord);
        for (int word = team.lane; word < words; word += warp_size) {
            reinterpret_cast<AtomicWord*>(&task.boundaries)[word] =
                reinterpret_cast<const AtomicWord*>(launch.groups + group)[word];
        }
        if (pass > 0 && team.lane < 27) {
            const int tile = neighbour(place, team.lane);
            // Groups share nothing that changes, but for a flow that the tiles sample.
            const bool waits_for_all = Sweep::reads_flow && launch.flow != nullptr;
            FLUXMARCH_KEEP_LOOP
            for (int other = waits_for_all ? 0 : group; other < (waits_for_all ? launch.group_count : group + 1);
                 ++other) {
                wait_until(launch.progress[1 + other * tiles + tile],
                           launch.earlier_passes + static_cast<AtomicWord>(pass));
            }
        }
        Warp().meet();
        if (team.lane == 0) {
            task.tile = Tile::of(task.boundaries.medium.grid, launch.cuts.cells_of(place));
            task.number = ticket % tiles;
            task.progress = pass + 1 < launch.pass_count ? progress + ticket % tiles : nullptr;
            task.passes_done = launch.earlier_passes + static_cast<AtomicWord>(pass + 1);
            enter_stages(launch.first_stage[pass], launch.first_stage[pass + 1], task);
        }
    }

    // One of the 27 tiles around a place, itself included.
    FLUXMARCH_INLINE int neighbour(const Triple<int>& place, int which) const {
        const Triple<int> shift{{which % 3 - 1, which / 3 % 3 - 1, which / 9 - 1}};
        int number = 0;
        FLUXMARCH_UNROLL
        for (int axis = 2; axis >= 0; --axis) {
            const int count = launch.cuts.count[axis];
            const int moved = place[axis] + shift[axis];
            number = number * count + (moved < 0 ? count - 1 : (moved == count ? 0 : moved));
        }
        return number;
    }

    FLUXMARCH_INLINE Real flow_scale(const TileStage& stage, int axis) const {
        return static_cast<Real>(stage.flow_factor * launch.unit_flow_scale[axis]);
    }

    FLUXMARCH_INLINE void enter_stages(int begin, int end, TileTask& task) const {
        Medium& medium = task.boundaries.medium;
        const Index first_face = medium.first_field * medium.boundaries.face_count;
        const TileStage& first = launch.stages[begin];
        medium.q = shifted(first.conserved, medium.offset());
        medium.boundaries.value = shifted(first.boundary_values, first_face);
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < 3; ++axis) {
            medium.speed[axis].scale = flow_scale(first, axis);
            task.faces[axis] = AxisFaces::of(medium, task.tile, axis);
        }
        task.update = launch.stages[end - 1].update.from(medium.offset());
        task.record = first.sweeps() ? nullptr : first.record;
        if constexpr (Sweep::reads_flow) {
            task.samples_flow = first.samples_flow();
            task.time = first.time.value();
        }
        task.sources = shifted(launch.sources, medium.first_field);
        task.stage_number = launch.earlier_stages + begin;
        task.stage_count = end - begin;
        FLUXMARCH_KEEP_LOOP
        for (int number = begin; number < end; ++number) {
            const TileStage& stage = launch.stages[number];
            task.stages[number - begin] = {
                stage.update.step,
                flow_scale(stage, 0),
                {stage.budget.entry.from_account(medium.first_field * task.boundaries.accounts_of_a_field),
                 stage.budget.step_over_density},
                shifted(stage.boundary_values, first_face)};
        }
        if (first.record != nullptr && first.sweeps()) {
            size_step(first, task);
        }
        task.boundaries.budget = task.stages[0].budget;
        task.boundaries.part = task.update.part;
        task.boundaries.step = task.update.step;
    }

    // It rounds as the host does.
    FLUXMARCH_INLINE void size_step(const TileStage& stage, TileTask& task) const {
        wait_until(stage.record->finished_tiles, static_cast<AtomicWord>(launch.tile_count()) + 1);
        const double dt = launch.clock.first_step.rule.dt(stage.record->rates());
        TileTask::Link& link = task.stages[0];
        link.budget.entry.duration *= dt;
        link.budget.step_over_density = over_density(link.budget.entry.duration, launch.uniform_density);
        link.step = rounded_step(stage.step * dt, launch.uniform_density);
        task.update.step = link.step;
        task.update.nonconservative.duration = static_cast<Real>(link.budget.entry.duration);
    }
};

template <class Sweep>
class TileSweepBy : public TileSweep {
public:
    TileSweepBy(const Sweep& sweep, int dimension) : sweep_(sweep), dimension_(dimension) {}

    Triple<int> most_extent() const final { return Sweep::most_extent(dimension_); }
    bool chains() const final { return Sweep::chains; }
    void start(const TileLaunch& launch) const final {
        for_each_team("tiles", launch.pass_count * launch.tile_count(), TileKernel<Sweep>{launch, sweep_});
    }

private:
    Sweep sweep_;
    int dimension_;
};

}  // namespace fluxmarch
