#include "host/case/host_law.hpp"

#include "host/case/law_setup.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Law>
class HostLawOf final : public HostLaw {
public:
    HostLawOf(const Equation& equation, int dimension)
        : setup_(equation, dimension), law_(make_law<Law>(setup_.setup())) {}

    State to_primitive(const State& conserved) const override { return listed(law_.to_primitive(typed(conserved))); }
    State to_conserved(const State& state) const override { return listed(law_.to_conserved(typed(state))); }
    double auxiliary(const State& state) const override { return law_.auxiliary(typed(state)); }
    bool is_admissible(const State& state) const override { return law_.is_admissible(typed(state), auxiliary(state)); }

    State flux(const State& state, const Point& normal) const override {
        return listed(law_.flux(typed(state), normal_of(normal)));
    }

    Speeds<double> speeds_between(const State& left, const State& right, const Point& normal) const override {
        return law_.speeds_between(typed(left), typed(right), normal_of(normal));
    }

    std::vector<double> take_flux_fault() override { return setup_.take_flux_fault(); }

private:
    static NormalOf<Law> normal_of(const Point& normal) {
        if constexpr (Law::follows_flow) {
            return {normal[0]};
        } else {
            return {normal};
        }
    }

    // The driver knows nothing of fixed fields, and they are 0.
    typename Law::State typed(const State& state) const {
        typename Law::State values = law_.zeros();
        law_.for_each_moving_field([&](int field) { entry(values, field) = state[field]; });
        return values;
    }

    State listed(const typename Law::State& state) const {
        State list(law_.field_count() - Law::fixed_fields);
        for (int field = 0; field < list.size(); ++field) {
            list[field] = entry(state, field);
        }
        return list;
    }

    HostLawSetup setup_;
    Law law_;
};

}  // namespace

std::vector<std::string> equation_names() { return {Equations::names.begin(), Equations::names.end()}; }

EquationInfo describe_equation(int row, int dimension) { return equation_info(row, dimension); }

std::unique_ptr<HostLaw> make_host_law(const Equation& equation, int dimension) {
    return with_law_type<double>(equation.row, dimension, [&](auto tag) -> std::unique_ptr<HostLaw> {
        return std::make_unique<HostLawOf<typename decltype(tag)::Type>>(equation, dimension);
    });
}

double wave_speed_at_rest(const Equation& equation, int dimension, const FieldValues& fields) {
    HostLaw::State state(equation.group_size());
    for (int field = 0; field < state.size(); ++field) {
        state[field] = equation.is_velocity(field, dimension) ? 0 : fields.items[field];
    }
    return make_host_law(equation, dimension)->speeds_between(state, state, {{1, 0, 0}}).largest();
}

}  // namespace fluxmarch
