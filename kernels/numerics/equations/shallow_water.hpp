// The shallow-water equations. The fields are depth and velocity, and the auxiliary value is the celerity sqrt(g h).
#pragma once

#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/maths/cube_root.hpp"

namespace fluxmarch {

// HLL across the face, and the tangential velocity upwind. Each side gives a multiple of its own depth, so not even
// round-off leaves a dry cell. The face's auxiliary value is the larger celerity of its cells.
struct ShallowHllc {
    static constexpr const char* name = "hllc";

    template <class Face, class State>
    FLUXMARCH_INLINE static State flux(const Face& face, const State& left, const State& right) {
        using T = typename Face::T;
        constexpr int rest = decltype(Face::normal)::rest;
        Array<T, rest + 1> v_left{};
        Array<T, rest + 1> v_right{};
        const T u_left = face.normal.split(left, 1, v_left);
        const T u_right = face.normal.split(right, 1, v_right);
        const T s_left = min(min(u_left, u_right) - face.auxiliary, T(0));
        const T s_right = max(max(u_left, u_right) + face.auxiliary, T(0));
        const T per_span = 1 / max(s_right - s_left, least_normal<T>());
        const T of_left = (s_right * per_span) * left[0];
        const T of_right = (s_left * per_span) * right[0];
        const T from_left = of_left * (u_left - s_left);
        const T from_right = of_right * (s_right - u_right);
        State result{{from_left + from_right}};
        Array<T, rest + 1> v_flux{};
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < rest; ++axis) {
            v_flux[axis] = multiply_add(max(result[0], T(0)), v_left[axis], min(result[0], T(0)) * v_right[axis]);
        }
        const T thrust = T(0.5) * face.law.gravity * (of_left * left[0] - of_right * right[0]);
        face.normal.join((from_left * u_left + from_right * u_right) + thrust, v_flux, result, 1);
        return result;
    }
};

// With `HasBed` two fixed fields follow: the bed, whose primitive form is the surface, and Manning's roughness.
template <class T, int Dimension, bool HasBed>
struct ShallowWater : SystemLaw<ShallowWater<T, Dimension, HasBed>, T, Dimension, Dimension + (HasBed ? 3 : 1)> {
    using State = Array<T, Dimension + (HasBed ? 3 : 1)>;
    using Riemanns = Table<ShallowHllc, Rusanov, Hll>;

    static constexpr int first_velocity = 1;
    static constexpr int fixed_fields = HasBed ? 2 : 0;
    static constexpr bool has_primitive_form = true;
    static constexpr bool has_auxiliary = true;
    static constexpr int outlet_field = 0;
    static constexpr bool prepares_states = true;
    static constexpr bool has_primitive_predictor = true;
    static constexpr bool has_nonconservative_term = HasBed;
    static constexpr bool takes_forces = HasBed;
    static constexpr bool ends_stages = HasBed;

    T gravity;
    // Whether the bed is rough anywhere.
    bool has_forces;

    explicit ShallowWater(const LawSetup<T>& setup)
        : gravity(static_cast<T>(setup.parameters.front())), has_forces(setup.has_forces) {}

    template <class Normal>
    FLUXMARCH_INLINE State flux(const State& w, const Normal& normal) const {
        Array<T, Normal::rest + 1> along{};
        const T u_n = normal.split(w, first_velocity, along);
        State result{{w[0] * u_n}};
        for_each_entry<Normal::rest + 1>(0, [&](int axis) { along[axis] *= result[0]; });
        normal.join(multiply_add(result[0], u_n, T(0.5) * gravity * w[0] * w[0]), along, result, first_velocity);
        return result;
    }

    template <class Normal>
    FLUXMARCH_INLINE Speeds<T> wave_speeds(const State& w, const Normal& normal, T celerity) const {
        const T u_n = normal.across(w, first_velocity);
        return {u_n - celerity, u_n + celerity};
    }

    FLUXMARCH_INLINE State to_primitive(State u) const {
        this->scale_velocity(u, wetness(u[0]) / max(u[0], dry_depth));
        if constexpr (HasBed) {
            u[surface] += u[0];
        }
        return u;
    }

    FLUXMARCH_INLINE State to_conserved(State w) const {
        this->scale_velocity(w, w[0]);
        if constexpr (HasBed) {
            w[surface] -= w[0];
        }
        return w;
    }

    FLUXMARCH_INLINE T auxiliary(const State& w) const { return std::sqrt(gravity * max(w[0], T(0))); }
    FLUXMARCH_INLINE bool is_admissible(const State& w, T /*celerity*/) const { return w[0] >= 0; }

    // Over a bed this is hydrostatic reconstruction: the flux of the water that stands above the higher of the two
    // beds. Each side adds the thrust of its own bed. Their mean joins the flux of momentum, and half of their
    // difference, which both cells lose along the normal, is the flux of the surface.
    template <class Face, class Riemann>
    FLUXMARCH_INLINE State prepared_flux(const Face& face, Riemann riemann, FaceStates<State> states,
                                         const FaceStates<State>& cells) const {
        // A face must not carry off more than its cell has.
        const T h_left = max(min(states.left[0], 2 * cells.left[0]), T(0));
        const T h_right = max(min(states.right[0], 2 * cells.right[0]), T(0));
        if constexpr (!HasBed) {
            states.left[0] = h_left;
            states.right[0] = h_right;
            return riemann.flux(face, states.left, states.right);
        } else {
            const FaceStates<T> beds = beds_at_face(states, cells);
            states.left[0] = max(h_left - max(beds.right - beds.left, T(0)), T(0));
            states.right[0] = max(h_right - max(beds.left - beds.right, T(0)), T(0));
            State fluxes = riemann.flux(face, states.left, states.right);
            const T on_left =
                thrust(cells.left, {h_left, states.left[0], beds.left, max(beds.left - beds.right - h_right, T(0))},
                       face.normal.across(states.left, first_velocity), face.auxiliary);
            const T on_right =
                thrust(cells.right, {h_right, states.right[0], beds.right, max(beds.right - beds.left - h_left, T(0))},
                       -face.normal.across(states.right, first_velocity), face.auxiliary);
            State mean{};
            face.normal.join(T(0.5) * (on_left + on_right), {}, mean, first_velocity);
            for_each_entry<Dimension>(0,
                                      [&](int axis) { fluxes[first_velocity + axis] += mean[first_velocity + axis]; });
            fluxes[surface] = T(0.5) * (on_left - on_right);
            fluxes[roughness] = 0;
            return fluxes;
        }
    }

    template <class Faces>
    FLUXMARCH_INLINE CellTerm<State> cell_term(const State& /*cell*/, const Faces& faces) const {
        CellTerm<State> term{};
        faces.normal.join(-faces.sum[surface], {}, term.rate, first_velocity);
        return term;
    }

    template <class Directions>
    FLUXMARCH_INLINE State end_stage(State u, const State& cell, const State& /*deferred*/, const CellStage<T>& stage,
                                     const Directions& directions) const {
        // A sink takes only the water that is there.
        u[0] = max(u[0], min(u[0] - stage.step * min(stage.source, T(0)), T(0)));
        // What is left in a cell that has nearly drained would take all of the error in its momentum. So it shares that
        // with
        // some of the water that has gone.
        const T gone = max(multiply_add(T(0.5), cell[0], -u[0]), T(0));
        const T share = wetness(u[0]) * u[0] / max(u[0] + gone, dry_depth);
        for_each_entry<Dimension>(0, [&](int axis) {
            u[first_velocity + axis] =
                share * multiply_add(gone, cell[first_velocity + axis], u[first_velocity + axis]);
        });
        if (has_forces) {
            const T step = stage.terms == Terms::diffusion ? T(0) : stage.step;
            slow_down(u, 1 / max(u[0], dry_depth), cell, step, directions);
        }
        return u;
    }

    // The part of what a face carries off that is linear in the change on the way to it, in primitive form.
    template <class Normal>
    FLUXMARCH_INLINE State primitive_loss(const State& w, const State& change, const Normal& normal) const {
        Array<T, Normal::rest + 1> along{};
        const T u_n = normal.across(w, first_velocity);
        const T du_n = normal.split(change, first_velocity, along);
        State loss{{multiply_add(u_n, change[0], w[0] * du_n)}};
        for_each_entry<Normal::rest + 1>(0, [&](int axis) { along[axis] *= u_n; });
        normal.join(multiply_add(u_n, du_n, gravity * change[HasBed ? surface : 0]), along, loss, first_velocity);
        if constexpr (HasBed) {
            loss[surface] = loss[0];
        }
        return loss;
    }

    // The drift of a cell in half a step, with friction.
    template <class Directions>
    FLUXMARCH_INLINE State after_half_step(const State& cell, State drift, [[maybe_unused]] T half_step,
                                           [[maybe_unused]] const Directions& directions) const {
        if constexpr (HasBed) {
            if (has_forces) {
                State moved = this->state_from([&](int field) { return cell[field] + drift[field]; });
                slow_down(moved, 1, cell, half_step, directions);
                for_each_entry<Dimension>(0, [&](int axis) {
                    drift[first_velocity + axis] = moved[first_velocity + axis] - cell[first_velocity + axis];
                });
            }
        }
        return drift;
    }

    // The water behind a wave that runs inward and leaves the given depth, unless the flow sweeps that wave out.
    // `w` must have the depth that its surface has at the face.
    template <class Normal>
    FLUXMARCH_INLINE State outlet_state(State w, T given, const Normal& normal) const {
        Array<T, Normal::rest + 1> along{};
        const T u_n = normal.split(w, first_velocity, along);
        const T celerity = auxiliary(w);
        const T outside = std::sqrt(gravity * given);
        // A bore's speed through the water, squared, is g h' (h' + h) / (2 h).
        if (u_n <= celerity || 2 * w[0] * u_n * u_n < gravity * given * (given + w[0])) {
            // Water enters no faster than its waves.
            normal.join(max(u_n + 2 * (celerity - outside), -outside), along, w, first_velocity);
            w[0] = given;
        }
        return w;
    }

    // `given` is the bed at the face, and `is_open` is true if the state outside is only a copy of that inside. Such
    // water flows on down its friction slope, as far as the bed does: a lake stays at rest, and so does a uniform flow.
    template <class Normal>
    FLUXMARCH_INLINE State outside_on_fixed_fields(State outside, const State& inside, T given, bool is_open,
                                                   const Normal& normal, T distance) const {
        outside[surface] = outside[0] + given;
        outside[roughness] = inside[roughness];
        if (!is_open) {
            return outside;
        }
        const T u_n = normal.across(inside, first_velocity);
        const T head_loss = distance * resistance(inside[0], inside) * speed_of(inside) * u_n;
        const T drop = bed_of(inside) - given;
        outside[surface] = inside[surface] - minmod(drop, head_loss);
        if (head_loss > 0 && drop > head_loss) {
            // Nothing else would set the depth of a slow river, so it leaves at Manning's speed for this bed, up to
            // that of its waves. Under a tenth of that speed the pull fades.
            const T share = std::sqrt(head_loss / drop);
            this->scale_velocity(outside, max(min(min(1 / share, 1 + 100 * share), auxiliary(inside) / u_n), T(1)));
        }
        return outside;
    }

    // With its surface as it is, over another bed.
    FLUXMARCH_INLINE static State over_bed(State w, T bed) {
        w[0] = max(w[surface] - bed, T(0));
        return w;
    }

private:
    static constexpr int surface = Dimension + 1;
    static constexpr int roughness = Dimension + 2;
    // Thinner water stands still. Films that could slide would set the step and amplify round-off, and in both
    // precisions
    // this is above the round-off of a surface that lies near 1.
    static constexpr T dry_depth = T(1e-6);

    // One side of a face: its depth, the part of that above the higher bed, its bed, and how far that lies above the
    // other side's surface.
    struct Column {
        T depth;
        T open_depth;
        T bed;
        T fall;
    };

    FLUXMARCH_INLINE static T wetness(T depth) { return clamp(multiply_add(depth, 1 / dry_depth, T(-1)), T(0), T(1)); }
    FLUXMARCH_INLINE static T bed_of(const State& w) { return w[surface] - w[0]; }

    FLUXMARCH_INLINE static T speed_of(const State& w) {
        return Dimension == 1 ? magnitude(w[1]) : std::sqrt(multiply_add(w[1], w[1], w[Dimension] * w[Dimension]));
    }

    // Two slopes can cross, and so raise a dam that the cells do not have. A film behind it would speed up for ever.
    // The higher side gives way as far as the surface shows it too. In a lake at rest that side is dry.
    FLUXMARCH_INLINE static FaceStates<T> beds_at_face(const FaceStates<State>& states,
                                                       const FaceStates<State>& cells) {
        const auto excess = [](T step, T of_cells) { return step - minmod(step, of_cells); };
        const T left = bed_of(states.left);
        const T right = bed_of(states.right);
        const T dam =
            minmod(excess(right - left, bed_of(cells.right) - bed_of(cells.left)),
                   excess(states.right[surface] - states.left[surface], cells.right[surface] - cells.left[surface]));
        return {left + min(dam, T(0)), right - max(dam, T(0))};
    }

    // Of the bed on one side of a face, between the cell's centre and the open water. `u_n` is towards the face.
    FLUXMARCH_INLINE T thrust(const State& cell, const Column& side, T u_n, T celerity) const {
        const T rise = side.bed - bed_of(cell);
        // The depth at the centre under the face's surface, which Hancock's scheme has moved on in time. In a film
        // that says nothing, and the cell's own depth serves.
        const T lift = (side.depth + rise) - cell[0];
        const T centre = cell[0] + std::copysign(max(min(magnitude(lift), cell[0] - magnitude(lift)), T(0)), lift);
        // A sheet that is thinner than the steps of its bed would else feel only a part of the slope.
        const T slope = multiply_add(side.depth + centre, rise, -2 * side.depth * side.fall);
        // A step that blocks most of the depth is a wall, and stops the water that runs into it.
        const T impact = max(u_n, T(0));
        return multiply_add(T(0.5) * gravity,
                            multiply_add(side.depth - side.open_depth, side.depth + side.open_depth, slope),
                            max(side.depth - 2 * side.open_depth, T(0)) * impact * (impact + celerity));
    }

    // n^2 / h^(4/3): the friction slope over the square of the speed.
    FLUXMARCH_INLINE static T resistance(T depth, const State& cell) {
        const T root = inverse_cube_root(max(depth, dry_depth));
        const T factor = cell[roughness] * root * root;
        return factor * factor;
    }

    // Manning's friction by backward Euler, s + k s (s + r) = s*, solved for the speed s. A sweep slows its own
    // component alone, and r is what the other adds to the cell's speed. So a uniform flow is steady at any step.
    // `to_speed` turns the state's vector into a velocity.
    template <class Directions>
    FLUXMARCH_INLINE void slow_down(State& state, T to_speed, const State& cell, T step,
                                    [[maybe_unused]] const Directions& directions) const {
        const T k = step * gravity * resistance(state[0], cell);
        const auto kept_share = [=](T speed, T r) {
            const T b = multiply_add(k, r, T(1));
            return 2 / (b + std::sqrt(multiply_add(b, b, 4 * k * (speed * to_speed))));
        };
        if constexpr (std::is_same_v<Directions, AllAxes>) {
            this->scale_velocity(state, kept_share(speed_of(state), 0));
        } else {
            Array<T, Directions::rest + 1> along{};
            const T own = directions.split(state, first_velocity, along);
            const T r = speed_of(cell) - magnitude(directions.across(cell, first_velocity));
            directions.join(own * kept_share(magnitude(own), r), along, state, first_velocity);
        }
    }
};

// The row that serves a level bed with no friction and no sources.
struct FlatShallowWaterEquation {
    static constexpr const char* name = "shallow-water";

    template <class T, int Dimension>
    using Law = ShallowWater<T, min(Dimension, 2), false>;

    static EquationInfo describe(int dimension) {
        EquationInfo info;
        info.fields = density_and_velocity(dimension, {"h", "volume", Sign::not_negative});
        info.parameters = {{"gravity", "9.81", 0}};
        info.data = {{"bed"}, {"manning", Sign::not_negative}};
        info.level_name = "surface";
        info.most_dimensions = 2;
        info.outlet_name = "depth";
        info.takes_diffusivity = false;
        return info;
    }
};

struct ShallowWaterEquation : FlatShallowWaterEquation {
    template <class T, int Dimension>
    using Law = ShallowWater<T, min(Dimension, 2), true>;
};

}  // namespace fluxmarch
