// Seeded cases of gas, shallow water and vector Burgers, over all their schemes and boundaries.
#pragma once

#include "tests/support/random_mesh.hpp"

namespace fluxmarch::test {

class RandomSystem : public RandomMesh {
public:
    explicit RandomSystem(unsigned seed)
        : RandomMesh(seed, true, false),
          is_water_(seed / 3 % 5 > 2 && dimension_ < 3),
          is_gas_(seed / 3 % 5 != 0 && !is_water_) {
        fields_ = Names{"u", "v", "w"};
        fields_.resize(static_cast<std::size_t>(dimension_));
        fields_ = is_gas_ ? Names{"rho"} + fields_ + Names{"p"} : Names(is_water_ ? 1 : 0, "h") + fields_;
        if (is_gas_) {
            may_revolve();
        }
        add_equation();
        add_scheme();
        add_boundaries(true, [&] { return condition(); });
        for (const std::string& field : fields_) {
            add("initial." + field, value_of(field));
        }
        add("time.steps", std::to_string(1 + below(8)));
    }

private:
    std::string value_of(const std::string& field) {
        if (field == "rho" || field == "p" || field == "h") {
            return one_of({"0.8", "'1 + sin(5*x + 3*y - 2*z + t)/2'", "'if(x + y/2 + z/3 < 0.618, 2, 0.1)'"});
        }
        return one_of({"'sin(4*x + y + 2*z + 0.3 + t)'", "'cos(7*x - 5*y + 3*z)/2'",
                       "'if(0.213 < x < 0.737, 1.3, -0.4) + y/7 + z/9'"});
    }

    std::string state() {
        Names values;
        for (const std::string& field : fields_) {
            values.push_back(value_of(field));
        }
        return fmt::format("[{}]", fmt::join(values, ", "));
    }

    void add_equation() {
        add("equation.type", is_gas_ ? "'gas'" : (is_water_ ? "'shallow-water'" : "'vector-burgers'"));
        if (is_gas_) {
            add("equation.gamma", one_of({"1.4", "'5/3'", "1.1"}));
            if (chance(2)) {
                add("equation.gravity", list({"-1", "0", "0.3", "-2.5"}));
            }
        } else if (is_water_) {
            add("equation.gravity", one_of({"9.81", "1"}));
            add("equation.bed",
                one_of({"0", "0", "'x/5 - y/9'", "'sin(6*x + 4*y)/4'", "'if(x - y/3 < 0.377, 0.3, 0)'"}));
            add("equation.manning", one_of({"0", "0", "0.1", "'0.4*x*x'"}));
        } else if (!is_dual_ && chance(2)) {
            add("equation.diffusivity",
                one_of({"0.05", "'0.02*(1 + x*x + y*y)'", "'0.01 + 0.02*u*u'", "'0.03*(1 + t)'"}));
        }
        if (chance(3)) {
            Names sources(fields_.size());
            std::generate(sources.begin(), sources.end(), [&] {
                return one_of({"0", "0.07", "'(x - t)/20'", "'-u/20'"});
            });
            add("equation.source", fmt::format("[{}]", fmt::join(sources, ", ")));
        }
    }

    void add_scheme() {
        add("scheme.convection", in_quotes(one_of({"upwind", "muscl", "muscl",
                                                   is_even_ ? (dimension_ == 2 ? "weno5-js" : "weno5") : "muscl"})));
        add("scheme.riemann",
            in_quotes(one_of(Names{"rusanov", "hll"} +
                             (is_gas_ ? Names{"godunov", "hllc", "auto", "auto"}
                                      : (is_water_ ? Names(3, "hllc") : Names{"godunov", "engquist-osher", "roe"})))));
        add("scheme.limiter",
            in_quotes(one_of(is_unstructured_ ? Names{"barth-jespersen", "venkatakrishnan", "none"}
                                              : Names{"mc", "minmod", "van-leer", "superbee", "koren", "none"})));
        add("time.integrator", in_quotes(one_of({"auto", "auto", "ssprk3", "rk4"})));
        add("time.cfl", one_of({"0.4", "0.2"}));
    }

    std::string condition() {
        const std::string kind =
            one_of(Names{"dirichlet", "outflow", "symmetry"} +
                   (is_gas_ || is_water_ ? Names{is_gas_ ? "pressure" : "depth"} : Names{"neumann", "flux", "robin"}));
        if (kind == "pressure" || kind == "depth") {
            return fmt::format("{{type = '{}', value = {}}}", kind, value_of("p"));
        }
        const bool is_bare = kind == "symmetry" || (kind == "outflow" && chance(2));
        return fmt::format("{{type = '{}'{}{}}}", kind, is_bare ? "" : ", value = " + state(),
                           kind == "robin" ? ", coefficient = 0.4" : "");
    }

    bool is_water_;
    bool is_gas_;
    Names fields_;
};

}  // namespace fluxmarch::test
