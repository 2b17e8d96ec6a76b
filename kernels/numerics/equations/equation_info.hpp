// What the driver knows of an equation. It asks for these properties, and never for a name.
#pragma once

#include <string>
#include <vector>

#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {

struct FieldInfo {
    // As it is shown: the primitive variable.
    std::string name;
    // The conserved variable in its place; empty if that is the field itself.
    std::string conserved{};
    Sign sign = Sign::any;
    // d conserved / d field, as a formula of the fields and the parameters. It tells how fast a source acts.
    std::string capacity = "1";
};

// A number that the case gives under [equation].
struct ParameterInfo {
    std::string name;
    // The default, as it would be typed.
    std::string preset;
    // It must be above this.
    double bound;
    // Ends the message that refuses a value.
    std::string advice{};
};

// A formula of place that the case gives under [equation], with a default of 0.
struct FixedFieldInfo {
    std::string name;
    Sign sign = Sign::any;
};

// What a scalar flux points along.
enum class FlowKind { none, velocity, direction };

struct EquationInfo {
    // From the row's describe().
    std::vector<FieldInfo> fields{{"q"}};
    std::vector<ParameterInfo> parameters;
    // The keys of the law's fixed fields. A law that lacks them serves where they are constant, and there are no
    // sources.
    std::vector<FixedFieldInfo> data;
    // If given, the first field stands on the first of those, and this names their sum.
    std::string level_name;
    int most_dimensions = 3;
    // The boundary type of an outlet.
    std::string outlet_name;
    bool convects = true;
    bool takes_diffusivity = true;
    bool takes_density = false;
    // Whether the case may give `fields`.
    bool takes_field_names = false;
    // Ends "Try a smaller time.cfl or time.dt, or".
    std::string cure_of_divergence = "a scheme with a limiter";

    // From the row and its law; law.hpp explains them.
    std::string name;
    FlowKind flow = FlowKind::none;
    bool is_system = false;
    bool is_linear = false;
    bool is_quadratic = false;
    bool is_formula = false;
    bool has_primitive_form = false;
    bool has_auxiliary = false;
    bool has_nonconservative_term = false;
    // Negative if it has no velocity.
    int first_velocity = -1;
    // The entries that a numerical flux has beyond those of the fields.
    int extra_fluxes = 0;
    int fixed_fields = 0;
    // Negative if it takes no vector of gravity.
    int pressure = -1;
    bool has_waves = false;
    int outlet_field = -1;
    // The values of scheme.riemann. The first is the default.
    std::vector<std::string> riemann_names;
};

// "u", "v" and "w", as far as the dimension goes.
inline std::vector<FieldInfo> velocity_fields(int dimension) {
    std::vector<FieldInfo> fields{{"u"}, {"v"}, {"w"}};
    fields.erase(fields.begin() + dimension, fields.end());
    return fields;
}

// The same after a density, where mass and momentum are conserved.
inline std::vector<FieldInfo> density_and_velocity(int dimension,
                                                   const FieldInfo& density = {"rho", "mass", Sign::positive}) {
    std::vector<FieldInfo> fields{density};
    char axis = 'x';
    for (const FieldInfo& component : velocity_fields(dimension)) {
        fields.push_back({component.name, std::string("momentum_") + axis++, Sign::any, density.name});
    }
    return fields;
}

}  // namespace fluxmarch
