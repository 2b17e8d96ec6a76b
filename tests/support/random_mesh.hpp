// The start of a seeded case: a mesh of any dimension and kind, in awkward sizes.
#pragma once

#include <random>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {

class RandomMesh {
public:
    const std::string& text() const { return text_; }

protected:
    // Seeds take turns at an even box, a stretched one and an unstructured mesh.
    RandomMesh(unsigned seed, bool may_shear, bool may_taper, bool may_be_large = true)
        : random_(seed), may_shear_(may_shear), may_taper_(may_taper) {
        add_mesh(seed % 3, may_be_large);
    }

    // For a case that writes its own mesh.
    explicit RandomMesh(unsigned seed) : random_(seed), may_shear_(false), may_taper_(false) {}

    // The standard distributions differ between libraries, and the engine does not.
    std::size_t below(std::size_t count) { return random_() % count; }
    bool chance(std::size_t one_in) { return below(one_in) == 0; }
    std::string one_of(const Names& choices) { return choices[below(choices.size())]; }
    void add(const std::string& key, const std::string& value) { text_ += key + " = " + value + "\n"; }

    std::string list(const Names& choices) {
        Names items(static_cast<std::size_t>(dimension_));
        std::generate(items.begin(), items.end(), [&] { return one_of(choices); });
        return fmt::format("[{}]", fmt::join(items, ", "));
    }

    // Makes some of the meshes that allow it axisymmetric.
    void may_revolve() {
        is_axisymmetric_ =
            is_unstructured_ && dimension_ == 2 && text_.find(", 0]\nmesh.upper") != std::string::npos && !chance(3);
        if (is_axisymmetric_) {
            add("mesh.geometry", "'axisymmetric'");
        }
    }

    // `condition` gives the condition of one side.
    template <class Condition>
    void add_boundaries(bool may_wrap, const Condition& condition) {
        for (int axis = 0; axis < dimension_; ++axis) {
            const bool is_periodic = chance(3) && may_wrap && !(is_axisymmetric_ && axis == 1);
            for (const char* end : {"min", "max"}) {
                add(fmt::format("boundary.{}{}", axis_name(axis), end),
                    is_periodic ? "{type = 'periodic'}" : condition());
            }
        }
    }

    int dimension_ = 1;
    bool is_even_ = true;
    bool is_unstructured_ = false;
    bool is_dual_ = false;
    bool is_axisymmetric_ = false;

private:
    void add_mesh(unsigned kind, bool may_be_large) {
        dimension_ = 1 + static_cast<int>(below(3));
        // The large sizes reach several threads and several tiles.
        const std::array<Names, 3> large{{{"9001", "20000"}, {"17", "131", "600"}, {"17", "24", "37"}}};
        const bool is_large = chance(kind == 2 ? 25 : 5) && (kind < 2 || dimension_ < 3) && may_be_large;
        add("mesh.cells", list(is_large ? large.at(static_cast<std::size_t>(dimension_ - 1))
                                        : Names{"1", "2", "3", "4", "5", "7", "16", "19"}));
        add("mesh.lower", list({"0", "-0.31"}));
        add("mesh.upper", list({"1", "0.77", "2.3"}));
        if (kind == 1 || (kind == 2 && chance(3))) {
            add(fmt::format("mesh.faces_{}", axis_name(static_cast<int>(below(static_cast<std::size_t>(dimension_))))),
                one_of({"'s + s^2'", "'s + 0.0009*sin(1000*s)'", "'exp(3*s)/20'"}));
        }
        is_even_ = kind == 0;
        if (kind == 2) {
            add_unstructured();
        }
    }

    void add_unstructured() {
        is_unstructured_ = true;
        const std::string volumes = dimension_ < 3 ? one_of({"cell", "cell", "median-dual", "voronoi"}) : "cell";
        add("mesh.control_volumes", in_quotes(volumes));
        is_dual_ = volumes != "cell";
        if (dimension_ > 1 && chance(2)) {
            add("mesh.elements", dimension_ == 2 ? "'triangles'" : "'tetrahedra'");
        }
        // A shear keeps opposite sides alike.
        const bool shears = dimension_ > 1 && volumes != "voronoi" && may_shear_;
        const Names mapping{shears ? "'x + 0.3*y'" : "'x'", "'y'", shears ? "'z - 0.2*x'" : "'z'"};
        add("mesh.mapping", fmt::format("[{}]", fmt::join(mapping.begin(), mapping.begin() + dimension_, ", ")));
        if (dimension_ == 1 && may_taper_ && chance(2)) {
            add("mesh.area", "'2 + sin(3*x)'");
        }
    }

    std::mt19937 random_;
    bool may_shear_;
    bool may_taper_;
    std::string text_;
};

}  // namespace fluxmarch::test
