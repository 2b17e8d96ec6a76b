// A seeded case of diffusion through layers on a skewed mesh, with data between 0 and 1.
#pragma once

#include "tests/support/random_mesh.hpp"

namespace fluxmarch::test {

class RandomLayers : public RandomMesh {
public:
    // With `keeps_bounds`, no boundary or flow may carry q out of [0, 1].
    RandomLayers(unsigned seed, bool keeps_bounds) : RandomMesh(seed) {
        add_skewed_mesh();
        const bool flows = chance(3);
        add("equation.type", flows ? "'advection'" : "'diffusion'");
        if (flows) {
            add("equation.velocity", list({"3", "-0.7", "40"}));
            add("scheme.convection", one_of({"'upwind'", "'muscl'", "'hybrid'", "'power-law'", "'exponential'"}));
        }
        add("equation.diffusivity", "'" + diffusivity() + "'");
        add("scheme.diffusivity_mean", one_of({"'auto'", "'auto'", "'harmonic'", "'arithmetic'"}));
        add("time.steps", "25");
        add("initial.q", "'" + stripes() + " > 0'");
        Names conditions{"{type = 'dirichlet', value = 'sin(9*x + 5*y) > 0'}", "{type = 'outflow'}",
                         "{type = 'robin', coefficient = 30, value = 1}", "{type = 'outflow', value = 0}"};
        if (!flows || !keeps_bounds) {
            conditions = conditions + Names{"{type = 'symmetry'}", "{type = 'flux', value = 0}"};
        }
        if (!keeps_bounds) {
            conditions = conditions + Names{"{type = 'neumann', value = 0.3}", "{type = 'flux', value = '1 + y'}"};
        }
        add_boundaries(true, [&] { return one_of(conditions); });
    }

private:
    // Each mapping keeps opposite sides alike.
    void add_skewed_mesh() {
        dimension_ = chance(3) ? 3 : 2;
        add("mesh.cells", list(dimension_ == 2 ? Names{"4", "8", "12"} : Names{"2", "4"}));
        if (chance(2)) {
            add("mesh.elements", dimension_ == 2 ? "'triangles'" : "'tetrahedra'");
        }
        const std::string y =
            one_of({"y + 0.3*x", "y + 3*abs(mod(x, 0.5) - 0.25)", "y + 0.1*sin(2*pi*x)*sin(2*pi*y) + x/9"});
        add("mesh.mapping", fmt::format("['x', '{}'{}]", y, dimension_ == 3 ? ", 'z - 0.4*x + 0.2*y'" : ""));
    }

    std::string stripes() {
        const auto number = [&] { return static_cast<double>(below(4001)) / 100 - 20; };
        const Triple<double> wave{{number(), number(), number()}};
        return fmt::format("sin(0.1 + {:.2f}*x + {:.2f}*y{})", wave[0], wave[1],
                           dimension_ == 3 ? fmt::format(" + {:.2f}*z", wave[2]) : "");
    }

    std::string diffusivity() {
        const std::string poor = one_of({"0", "1e-6", "1e-3", "0.1"});
        const std::string layers = fmt::format("if({} > 0, {}, 1)", stripes(), poor);
        return one_of({layers, layers, "1000^" + stripes(), layers + "*(1 + sin(9*t)*x/2) + t*y^2", "abs(q)^2.5",
                       layers + "*(0.01 + q^2)"});
    }
};

}  // namespace fluxmarch::test
