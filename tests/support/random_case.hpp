// Seeded cases over all scalar equations, with one field or several, and all schemes and boundaries.
#pragma once

#include "tests/support/random_mesh.hpp"

namespace fluxmarch::test {

class RandomCase : public RandomMesh {
public:
    // A bounded case has a bounded scheme, no source, a flow that does not compress, and all its data in [-1, 1].
    RandomCase(unsigned seed, bool is_bounded, Names fields = {"q"})
        : RandomMesh(seed, !is_bounded, !is_bounded, fields.size() == 1),
          is_bounded_(is_bounded),
          fields_(std::move(fields)) {
        if (!is_bounded_) {
            may_revolve();
        }
        add_equation();
        add_scheme();
        add_boundaries(!(is_bounded_ && has_stream_function_),
                       [&] { return has_species() && chance(2) ? mixed_condition() : condition(); });
        for (const std::string& field : fields_) {
            add("initial." + field, in_quotes(one_of({"sin(5*x + 3*y - 2*z + 1)", "if(x + y/2 + z/3 < 0.618, 1, -1)",
                                                      "cos(40*x*x + 31*y + 23*z)", "if(0.213 < x < 0.737, 1, 0)"})));
        }
        add("time.steps", std::to_string(1 + below(12)));
    }

private:
    bool has_species() const { return fields_.size() > 1; }

    // One of these for all fields, or a list. Each # stands for any field.
    std::string for_fields(const Names& choices) {
        const bool is_list = has_species() && !chance(4);
        Names items(is_list ? fields_.size() : 1);
        for (std::string& item : items) {
            item = one_of(choices);
            for (std::size_t place = item.find('#'); place != std::string::npos; place = item.find('#')) {
                item.replace(place, 1, has_species() ? one_of(fields_) : fields_.front());
            }
        }
        return is_list ? fmt::format("[{}]", fmt::join(items, ", ")) : items.front();
    }

    void add_flow() {
        if (dimension_ == 2 && chance(3)) {
            const std::string psi = one_of({"y - x + sin(2*x + y)/4", "(x*x + y*y + y)*cos(t)"});
            add("equation.stream_function", in_quotes(is_axisymmetric_ ? "y*y*(" + psi + ")" : psi));
            has_stream_function_ = true;
        } else if (is_bounded_ || chance(2)) {
            add("equation.velocity", list({"1", "-0.6", "0.35", "'cos(3*t)'"}));
        } else {
            add("equation.velocity", list({"'sin(4*x + y + 0.3)'", "'y - x + z + 0.123 + t'", "0.2", "-1"}));
        }
    }

    void add_equation() {
        // Diffusion is bounded only on orthogonal meshes.
        const bool may_diffuse = !(is_bounded_ && is_unstructured_);
        type_ = one_of({"advection", "advection", "burgers", "burgers", may_diffuse ? "diffusion" : "advection"});
        if (has_species()) {
            type_ = type_ == "burgers" ? "advection" : type_;
            add("equation.fields", fmt::format("['{}']", fmt::join(fields_, "', '")));
        }
        add("equation.type", in_quotes(type_));
        if (type_ == "advection") {
            add_flow();
        } else if (type_ == "burgers") {
            add("equation.direction", list({"1", "-1", "0.4"}));
        }
        if (type_ == "diffusion" || (may_diffuse && chance(2))) {
            add("equation.diffusivity", for_fields(Names{"0.05", "0.05", "0.002", "'0.02*(1 + x*x + y*y)'",
                                                         "'0.01 + 0.02*#^2'", "'0.03*(1 + t)'"} +
                                                   Names(has_species() ? 1 : 0, "0")));
        }
        if (type_ != "burgers" && chance(3)) {
            add("equation.density", is_bounded_ ? "2.5" : one_of({"2.5", "'2 + sin(x + z)'", "'1 + t + y*y'"}));
        }
        if (!is_bounded_ && chance(2)) {
            add("equation.source", for_fields(Names{"0.7", "'x - y'", "'-2*#'", "'sin(t + x) - #^3'"} +
                                              (has_species() ? Names{"0", "'# - #*#/2'"} : Names{})));
        }
    }

    Names wide_stencils() const {
        return is_even_ ? Names{"quick", "upwind3", "central4", "central4-nodal"}
                        : Names(is_unstructured_ ? 0 : 1, "quick");
    }

    void add_scheme() {
        const Names bounded{"upwind", "muscl", "muscl", "sensor", one_of({"hybrid", "power-law", "exponential"})};
        const std::string convection =
            one_of(is_bounded_ ? bounded
                               : bounded + wide_stencils() + Names{"central", "central-nodal", "blended"} +
                                     (is_even_ ? Names{"weno5", "weno5-js"} : Names{}));
        if (!is_bounded_) {
            add("scheme.blend_with", in_quotes(one_of(wide_stencils() + Names{"central", "central"})));
            add("scheme.diffusion",
                in_quotes(is_even_ ? one_of({"central", "central4", "central4-nodal"}) : "central"));
            add("scheme.quadrature", in_quotes(one_of({"gauss", "gauss", "midpoint", "trapezoid", "simpson"})));
        }
        add("scheme.riemann", in_quotes(one_of({"godunov", "godunov", "rusanov", "engquist-osher", "roe", "hll"})));
        add("scheme.diffusivity_mean", in_quotes(one_of({"auto", "auto", "harmonic", "arithmetic"})));
        add("scheme.convection", in_quotes(convection == "sensor" ? "blended" : convection));
        add("scheme.blend", convection == "sensor" ? "'sensor'" : "0.3");
        add("scheme.limiter",
            in_quotes(
                is_unstructured_
                    ? one_of({"barth-jespersen", is_bounded_ ? "barth-jespersen" : one_of({"none", "venkatakrishnan"})})
                    : one_of({"mc", "minmod", "van-leer", "superbee", "koren", is_bounded_ ? "mc" : "none"})));
        if (type_ == "diffusion" && !is_bounded_ && chance(2)) {
            add("time.integrator", "'rkl2'");
            add("time.cfl", one_of({"0.5", "3", "11"}));
            return;
        }
        add("time.integrator", in_quotes(one_of({"auto", "euler", "ssprk2", "ssprk3", is_bounded_ ? "auto" : "rk4"})));
        add("time.cfl", is_bounded_ && convection == "upwind" ? "1" : one_of({"0.5", "0.3"}));
    }

    std::string boundary_value() { return for_fields({"1", "-1", "0.3", "'sin(3*y + 2*z - x + 5*t)'"}); }
    std::string boundary_coefficient() { return for_fields({"0.4", "30", "'1 + t + x*x'"}); }

    std::string mixed_condition() {
        const std::string types =
            for_fields({"'dirichlet'", "'outflow'", "'neumann'", "'robin'", "'symmetry'", "'flux'"});
        const std::string value = boundary_value();
        return fmt::format("{{type = {}, value = {}, coefficient = {}}}", types, value, boundary_coefficient());
    }

    std::string condition() {
        const std::string value = boundary_value();
        Names conditions{"{type = 'dirichlet', value = " + value + "}", "{type = 'outflow'}",
                         "{type = 'outflow', value = " + value + "}", "{type = 'neumann'}",
                         "{type = 'robin', coefficient = " + boundary_coefficient() + ", value = " + value + "}"};
        if (!is_bounded_ || type_ == "diffusion") {
            conditions.emplace_back("{type = 'symmetry'}");
        }
        if (!is_bounded_) {
            conditions.push_back("{type = 'neumann', value = " + value + "}");
            conditions.push_back("{type = 'flux', value = " + value + "}");
        }
        return one_of(conditions);
    }

    bool is_bounded_;
    Names fields_;
    bool has_stream_function_ = false;
    std::string type_;
};

// FLUXMARCH_SEEDS makes a longer search.
inline unsigned seed_count() {
    const char* const asked = std::getenv("FLUXMARCH_SEEDS");
    return asked != nullptr ? static_cast<unsigned>(std::stoul(asked)) : (is_simulated() ? 32 : 220);
}

// No cfl can size the steps of a case in which nothing moves, so that gets a step of its own.
inline std::string case_that_moves(unsigned seed, bool is_bounded, const Names& fields = {"q"}) {
    std::string text = RandomCase(seed, is_bounded, fields).text();
    const bool is_still = refusal(text, {"time.steps=1"}).find("nothing moves") != std::string::npos;
    return is_still ? text.replace(text.find("time.cfl"), 8, "time.dt = 1e-5 #") : text;
}

// The overrides that march a random case by a one-step scheme which suits it.
inline Names in_one_step(const std::string& text, unsigned seed, bool is_bounded = false) {
    const Case description = load(text);
    Names schemes(3, "muscl");
    if (!description.mesh && !description.box.is_stretched()) {
        const Names centred = is_bounded ? Names{"lax-friedrichs"} : Names{"lax-friedrichs", "lax-wendroff"};
        schemes = schemes + Names(is_bounded ? 0 : 1, "beam-warming") +
                  (description.equation.info.has_nonconservative_term ? Names{} : centred);
    }
    const std::string& scheme = schemes[seed / 3 % schemes.size()];
    // Without a limiter, a long step would soon blow a shock up.
    const bool is_wary = !description.equation.info.is_linear && !is_bounded;
    const std::string step = description.time.dt ? "time.dt=1e-5" : (is_wary ? "time.cfl=0.4" : "time.cfl=auto");
    const bool is_legendre = scheme == "muscl" && seed % 2 == 0 && !is_bounded && description.equation.diffuses();
    return {"scheme.convection=" + scheme, "scheme.diffusion=central",
            is_legendre ? "time.integrator=rkl2" : "time.integrator=hancock", step};
}

inline std::string random_species(unsigned seed) {
    return case_that_moves(seed, false, seed / 3 % 3 == 0 ? Names{"a", "b", "c"} : Names{"a", "b"});
}

}  // namespace fluxmarch::test
