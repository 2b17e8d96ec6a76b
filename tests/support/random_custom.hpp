// Seeded laws that are written as formulas: scalars that are not convex, and systems.
#pragma once

#include "tests/support/random_mesh.hpp"

namespace fluxmarch::test {

class RandomCustom : public RandomMesh {
public:
    explicit RandomCustom(unsigned seed) : RandomMesh(seed, true, false) {
        fields_ = seed / 3 % 2 == 0 ? Names{"a"} : (chance(2) ? Names{"a", "b"} : Names{"a", "b", "c"});
        add("equation.type", "'custom'");
        add("equation.fields", each([](const std::string& field) { return in_quotes(field); }));
        add_fluxes();
        if (chance(2) && !is_dual_) {
            add("equation.diffusivity", any_of({"0", "0.05", "'0.02*(1 + x*x + y*y)'", "'0.01 + 0.02*a*a'"}));
        }
        if (chance(3)) {
            add("equation.source", any_of({"0", "0.07", "'(x - t)/20'", "'-a/20'"}));
        }
        add_scheme();
        add_boundaries(true, [&] { return condition(); });
        for (const std::string& field : fields_) {
            add("initial." + field, one_of(values_));
        }
        add("time.steps", std::to_string(1 + below(8)));
    }

private:
    template <class Entry>
    std::string each(const Entry& entry) {
        Names entries;
        for (const std::string& field : fields_) {
            entries.push_back(entry(field));
        }
        return fmt::format("[{}]", fmt::join(entries, ", "));
    }

    std::string any_of(const Names& choices) {
        return each([&](const std::string& /*field*/) { return one_of(choices); });
    }

    // A system's Jacobian is symmetric, and no row of it adds up to more than 1 + |a|.
    void add_fluxes() {
        for (int axis = 0; axis < dimension_; ++axis) {
            const Names scalar{"'a^3/3 + a/5'", "'a^2/(a^2 + (1 - a)^2/2) + a/5'", "'sin(3*a)'", "'-a*(1 - a)'",
                               "'min(a, 0.4 - a/2)'"};
            const Names pair{"['a^2/2 + b', 'a']", "['-sin(a)', 'b']", "['b/2', 'a/2 + tanh(b)/2']"};
            const Names triple{"['a^2/2 + b', 'a', '-c']", "['c', 'sin(b)', 'a']"};
            add(fmt::format("equation.flux_{}", axis_name(axis)),
                one_of(fields_.size() == 1 ? scalar : (fields_.size() == 2 ? pair : triple)));
        }
        if (fields_.size() > 1) {
            add("equation.wave_speed", fmt::format("'sqrt({})*(1 + abs(a))'", dimension_));
        }
    }

    void add_scheme() {
        add("scheme.convection", in_quotes(one_of({"upwind", "muscl", "muscl", is_even_ ? "weno5" : "muscl"})));
        add("scheme.riemann", in_quotes(one_of({"rusanov", "hll", fields_.size() == 1 ? "godunov" : "hll"})));
        add("scheme.limiter", in_quotes(one_of(is_unstructured_ ? Names{"barth-jespersen", "venkatakrishnan", "minmod"}
                                                                : Names{"mc", "minmod", "van-leer", "koren"})));
        add("time.integrator", in_quotes(one_of({"auto", "auto", "ssprk3", "rk4"})));
        add("time.cfl", one_of({"0.4", "0.2"}));
    }

    std::string condition() {
        if (fields_.size() > 1 && chance(4)) {
            const auto kind = [&](const std::string& field) {
                return field == "b" || chance(3) ? "'dirichlet'" : "'symmetry'";
            };
            return fmt::format("{{type = {}, value = 0}}", each(kind));
        }
        const std::string kind = one_of({"dirichlet", "dirichlet", "outflow",
                                         fields_.size() == 1 ? "symmetry" : "outflow", "neumann", "flux", "robin"});
        const bool is_bare = kind == "symmetry" || (kind == "outflow" && chance(2));
        return fmt::format("{{type = '{}'{}{}}}", kind, is_bare ? "" : ", value = " + any_of(values_),
                           kind == "robin" ? ", coefficient = 0.4" : "");
    }

    Names values_{"'sin(4*x + y + 2*z + 0.3 + t)'", "'cos(7*x - 5*y + 3*z)/2'",
                  "'if(0.213 < x < 0.737, 1.3, -0.4) + y/7 + z/9'"};
    Names fields_;
};

}  // namespace fluxmarch::test
