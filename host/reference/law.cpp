#include "host/reference/law.hpp"

#include <algorithm>

#include "host/case/law_setup.hpp"
#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"
#include "kernels/numerics/reconstruction/predictor.hpp"

namespace fluxmarch::reference {
namespace {

template <class Law>
class AnyLawOf final : public AnyLaw {
public:
    explicit AnyLawOf(const Case& description)
        : setup_(description.equation, description.box.dimension, description.scheme),
          law_(make_law<Law>(setup_.setup())),
          riemann_{description.scheme.riemann} {}

    void to_primitive(double* state) const override { store(law_.to_primitive(typed(state)), state); }
    void to_conserved(double* state) const override { store(law_.to_conserved(typed(state)), state); }
    void reflect(double* state, const Normal& normal) const override {
        store(law_.reflect(typed(state), typed(normal)), state);
    }

    void physical_flux(const double* state, const Normal& normal, double* fluxes) const override {
        store(law_.flux(typed(state), typed(normal)), fluxes);
    }

    void numerical_flux(States states, [[maybe_unused]] States cells, const Normal& normal,
                        double* fluxes) const override {
        FaceOf<Law> face{law_, typed(normal)};
        if constexpr (Law::is_scalar) {
            *fluxes = riemann_.flux(face, *states.left, *states.right);
        } else {
            const FaceStates<State> around{typed(cells.left), typed(cells.right)};
            face.auxiliary = max(law_.auxiliary(around.left), law_.auxiliary(around.right));
            store(fluxmarch::numerical_flux(face, riemann_, {typed(states.left), typed(states.right)}, around), fluxes,
                  Law::extra_fluxes);
        }
    }

    void cell_term([[maybe_unused]] const double* cell, [[maybe_unused]] const double* fluxes,
                   [[maybe_unused]] const Normal& normal, [[maybe_unused]] double fall, [[maybe_unused]] double* rate,
                   [[maybe_unused]] double* deferred) const override {
        if constexpr (may_have_cell_term<Law>) {
            typename Law::Fluxes outward{};
            std::copy_n(fluxes, law_.flux_count(), outward.items);
            const CellTerm<State> term = face_term(FaceOf<Law>{law_, typed(normal)}, typed(cell), outward, fall);
            store(term.rate, rate);
            store(term.deferred, deferred);
        }
    }

    void end_stage([[maybe_unused]] double* conserved, [[maybe_unused]] const double* cell,
                   [[maybe_unused]] const double* deferred, [[maybe_unused]] const CellStage<double>& stage,
                   [[maybe_unused]] const Normal* sweep) const override {
        if constexpr (Law::ends_stages) {
            const auto along = [&](const auto& directions) {
                return law_.end_stage(typed(conserved), typed(cell), typed(deferred), stage, directions);
            };
            store(sweep != nullptr ? along(typed(*sweep)) : along(AllAxes{}), conserved);
        }
    }

    bool has_primitive_predictor() const override { return Law::has_primitive_predictor; }

    void after_half_step([[maybe_unused]] const double* cell, [[maybe_unused]] double* drift,
                         [[maybe_unused]] double half_step, [[maybe_unused]] const Normal* sweep) const override {
        if constexpr (Law::has_primitive_predictor) {
            const auto along = [&](const auto& directions) {
                return law_.after_half_step(typed(cell), typed(drift), half_step, directions);
            };
            store(sweep != nullptr ? along(typed(*sweep)) : along(AllAxes{}), drift);
        }
    }

    double rest_change(const double* cell, double fall) const override {
        return fluxmarch::rest_change(law_, typed(cell), fall);
    }

    void to_waves([[maybe_unused]] double* change, [[maybe_unused]] const double* cell,
                  [[maybe_unused]] const Normal& normal) const override {
        if constexpr (Law::has_waves) {
            store(law_.to_waves(typed(change), typed(cell), law_.auxiliary(typed(cell)), typed(normal)), change);
        }
    }

    void from_waves([[maybe_unused]] double* waves, [[maybe_unused]] const double* cell,
                    [[maybe_unused]] const Normal& normal) const override {
        if constexpr (Law::has_waves) {
            store(law_.from_waves(typed(waves), typed(cell), law_.auxiliary(typed(cell)), typed(normal)), waves);
        }
    }

    void outlet_state([[maybe_unused]] double* state, [[maybe_unused]] double value, [[maybe_unused]] double fixed,
                      [[maybe_unused]] const Normal& normal) const override {
        if constexpr (Law::fixed_fields > 0) {
            store(law_.over_bed(typed(state), fixed), state);
        }
        if constexpr (Law::outlet_field >= 0) {
            store(law_.outlet_state(typed(state), value, typed(normal)), state);
        }
    }

    void outside_on_fixed_fields([[maybe_unused]] double* outside, [[maybe_unused]] const double* inside,
                                 [[maybe_unused]] double fixed, [[maybe_unused]] bool is_open,
                                 [[maybe_unused]] const Normal& normal,
                                 [[maybe_unused]] double distance) const override {
        if constexpr (Law::fixed_fields > 0) {
            store(law_.outside_on_fixed_fields(typed(outside), typed(inside), fixed, is_open, typed(normal), distance),
                  outside);
        }
    }

    double largest_speed(const double* values, const Normal& normal) const override {
        const State state = typed(values);
        const double auxiliary = law_.auxiliary(state);
        return law_.is_admissible(state, auxiliary) ? law_.wave_speeds(state, typed(normal), auxiliary).largest()
                                                    : HUGE_VAL;
    }

    bool is_convex() const override { return Law::is_convex; }

    Speeds<double> speeds_between(States states, const Normal& normal) const override {
        return law_.speeds_between(typed(states.left), typed(states.right), typed(normal));
    }

    void loss_through(const double* cell, const double* state, const Normal& normal, double fall,
                      double* loss) const override {
        store(fluxmarch::loss_through(FaceOf<Law>{law_, typed(normal)}, typed(cell), typed(state), fall), loss);
    }

    double flux([[maybe_unused]] double q, [[maybe_unused]] const Normal& normal) const override {
        if constexpr (Law::is_scalar) {
            return law_.flux(q, typed(normal));
        }
        return 0;
    }

    double wave_speed([[maybe_unused]] double q, [[maybe_unused]] const Normal& normal) const override {
        if constexpr (Law::is_scalar) {
            return law_.wave_speed(q, typed(normal));
        }
        return 0;
    }

    std::vector<double> take_flux_fault() const override { return setup_.take_flux_fault(); }

private:
    using State = typename Law::State;

    static NormalOf<Law> typed(const Normal& normal) {
        if constexpr (Law::follows_flow) {
            return {normal.flow};
        } else {
            return {normal.unit};
        }
    }

    State typed(const double* state) const { return law_.state_at(state, 1); }

    template <class Entries>
    void store(const Entries& entries, double* values, int extra = 0) const {
        for (int number = 0; number < law_.field_count() + extra; ++number) {
            values[number] = entry(entries, number);
        }
    }

    HostLawSetup setup_;
    Law law_;
    ChosenRiemann riemann_;
};

}  // namespace

std::unique_ptr<AnyLaw> make_any_law(const Case& description) {
    return with_law_type<double>(description.equation.row, description.box.dimension,
                                 [&](auto tag) -> std::unique_ptr<AnyLaw> {
                                     return std::make_unique<AnyLawOf<typename decltype(tag)::Type>>(description);
                                 });
}

}  // namespace fluxmarch::reference
