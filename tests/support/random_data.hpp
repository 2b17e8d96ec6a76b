// A seeded case with series and grids from files, regions, point sources, tensors and radiating walls.
#pragma once

#include "tests/support/random_mesh.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fluxmarch::test {

class RandomData : public RandomMesh {
public:
    explicit RandomData(unsigned seed) : RandomMesh(seed, true, false, false) {
        add_files();
        has_two_fields_ = chance(4);
        const bool has_flow = !chance(3);
        add("equation.type", has_flow ? "'advection'" : "'diffusion'");
        add("equation.fields", has_two_fields_ ? "['q', 'r']" : "['q']");
        add("initial.q", one_of({"'2 + steady'", "'2 + sin(3*x)'", "'2 + changing'"}));
        if (has_flow) {
            add("equation.velocity", list({"'steady'", "'gauge*steady'", "'changing'", "'gauge'", "'0.3 + x*gauge'"}));
            add("equation.divergence_free", chance(2) ? "true" : "false");
            add("scheme.convection", one_of({"'upwind'", "'muscl'"}));
        }
        add_materials();
        add_sources();
        add_boundaries(true, [&] { return condition(has_flow); });
        add("time.steps", "6");
    }

private:
    // The steps of any of these meshes meet some of the times.
    void add_files() {
        std::string series = "t,gauge\n0,1\n";
        for (int knot = 0; knot < 24; ++knot) {
            series += fmt::format("{},{}\n", 1e-5 * std::pow(3, knot), 1 + 0.3 * std::sin(knot));
        }
        add_data("gauge", series);
        add("data.gauge.interpolation", one_of({"'linear'", "'step'"}));
        add_data("steady", grid_text("steady", {0}));
        add_data("changing", grid_text("changing", {0, 1e-3, 0.02, 0.3, 1e6}));
    }

    void add_data(const std::string& name, const std::string& text) {
        add("data." + name + ".file", "'" + folder_.write(name + ".csv", text) + "'");
    }

    std::string grid_text(const std::string& name, const Values& times) const {
        constexpr int side = 7;
        std::string text = std::string("x,y,z,").substr(0, 2 * static_cast<std::size_t>(dimension_)) + "t," + name;
        for (const double time : times) {
            for (int point = 0; point < std::lround(std::pow(side, dimension_)); ++point) {
                text += "\n";
                for (int axis = 0, rest = point; axis < dimension_; ++axis, rest /= side) {
                    text += fmt::format("{},", rest % side - 2);
                }
                text += fmt::format("{},{}", time, 0.4 + 0.5 * std::sin(point + std::sqrt(time)));
            }
        }
        return text;
    }

    std::string tensor() {
        const std::string skew = one_of({"0.01", "'-0.02*steady'", "'0.01*gauge'"});
        return fmt::format(fmt::runtime(dimension_ == 2 ? "[[0.05, {0}], [{0}, 0.02]]"
                                                        : "[[0.05, {0}, 0], [{0}, 0.02, 0], [0, 0, 0.01]]"),
                           skew);
    }

    void add_materials() {
        const bool has_tensor = dimension_ > 1 && !is_dual_ && chance(3);
        if (has_tensor) {
            add("equation.diffusivity_tensor", tensor());
        } else {
            add("equation.diffusivity",
                one_of({"0.02", "'0.02*(1 + steady)'", "'0.02*gauge'", "'0.02*(1 + changing)'"}));
        }
        if (chance(2)) {
            add("region.clay.where", "'x < 0.41'");
            add("region.clay.diffusivity", "0.004");
            add("region.clay." + one_of({"density", "source", "initial"}), one_of({"3", "'2 + steady'"}));
        }
    }

    void add_sources() {
        add("equation.source", one_of({"0", "'steady*gauge'", "'changing - 0.2*q'", "'gauge*sin(2*x)'"}));
        if (chance(2)) {
            add("source.well.at", list({"0.437", "0.6", "0.5"}));
            add("source.well.rate", one_of({"0.01", "'0.01*gauge'"}));
        }
    }

    std::string condition(bool has_flow) {
        Names choices{"{type = 'dirichlet', value = '2*gauge'}", "{type = 'dirichlet', value = '2 + changing'}",
                      "{type = 'robin', value = '1 + steady', coefficient = '0.1*q^2'}",
                      "{type = 'flux', value = '0.1*gauge'}", "{type = 'symmetry'}"};
        if (!has_flow) {
            choices.emplace_back(has_two_fields_ ? "{type = 'flux', value = ['-0.1*q', '0.1*(q - r)']}"
                                                 : "{type = 'flux', value = '0.01*(gauge^4 - q^4)'}");
        }
        return one_of(choices);
    }

    ScratchFolder folder_;
    bool has_two_fields_ = false;
};

}  // namespace fluxmarch::test
