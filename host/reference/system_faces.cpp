#include "host/reference/system_faces.hpp"

#include "kernels/numerics/equations/system.hpp"

namespace fluxmarch::reference {
namespace {

SystemChoice<double> system_of(const Case& description) {
    return SystemChoice<double>::of(description.equation.kind, description.box.dimension,
                                    static_cast<int>(description.fields.size()), description.equation.gamma);
}

double speed_across(const Case& description, const Point& normal, const FieldValues& state) {
    double speed = 0;
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        speed += normal[axis] * state.items[system_of(description).first_velocity() + axis];
    }
    return speed;
}

// Of the half cell's conductance, the share that joins the cell to the wall's value.
double openness_of(const SystemFace& face) {
    const Side& wall = *face.wall;
    if (wall.kind == BoundaryKind::robin && wall.coefficient > 0) {
        return wall.coefficient / (wall.coefficient + face.diffusivity / face.distance);
    }
    return wall.kind == BoundaryKind::dirichlet ? 1 : 0;
}

// Of one field along the normal, between the left centre and the right one or the wall.
double rise_of(const SystemFace& face, const FieldValues& beyond, int field) {
    const double own = face.left_cell.items[field];
    if (face.wall == nullptr) {
        return beyond.items[field] - own + face.skew.items[field];
    }
    const double value = face.wall->state.items[field];
    if (face.wall->kind == BoundaryKind::symmetry) {
        return (beyond.items[field] - own) / 2;
    }
    return face.wall->kind == BoundaryKind::neumann ? value * face.distance
                                                    : openness_of(face) * (value - own + face.skew.items[field]);
}

template <class System>
typename System::Fields narrowed(const FieldValues& values) {
    return fields_at<typename System::Fields>(values.items.items, 1);
}

// Per unit area.
template <class System>
typename System::Fluxes flux_through(const Case& description, const System& system, const SystemFace& face) {
    FieldValues beyond = face.right_cell;
    FieldValues left = face.left_value;
    FieldValues right = face.right_value;
    if (face.wall != nullptr) {
        const bool is_reconstructed =
            face.wall->kind == BoundaryKind::dirichlet || face.wall->kind == BoundaryKind::symmetry;
        beyond = beyond_wall(description, face, face.left_cell);
        left = is_reconstructed ? left : face.left_cell;
        right = beyond_wall(description, face, left);
    }
    auto flux = safe_flux(
        system, ChosenRiemann{description.scheme.riemann}, AnyNormal<double, System::dimension>{face.normal},
        {narrowed<System>(face.left_cell), narrowed<System>(beyond), narrowed<System>(left), narrowed<System>(right)});
    for (int field = 0; field < System::fields; ++field) {
        flux[field] -= face.diffusivity / face.distance * rise_of(face, beyond, field);
        if (face.wall != nullptr && face.wall->kind == BoundaryKind::flux) {
            flux[field] = -face.wall->state.items[field];
        }
    }
    return flux;
}

template <class System>
Values add_inflows_of(const Case& description, const System& system, const std::vector<SystemFace>& faces,
                      const Values& volumes, Values& change) {
    std::vector<CompensatedSum> sums(System::fields);
    for (const SystemFace& face : faces) {
        const auto flux = flux_through(description, system, face);
        const auto enter = [&](std::size_t cell, double sign, const FieldValues& own) {
            for (int field = 0; field < System::fields; ++field) {
                // What is left of vector Burgers' u . grad u beside the flux u u / 2.
                double product = 0;
                if constexpr (has_products<System>) {
                    for (int axis = 0; axis < System::dimension; ++axis) {
                        product += face.normal[axis] *
                                   (own.items[field] * flux[System::fields + axis] -
                                    own.items[axis] * flux[System::fields + field]) /
                                   2;
                    }
                }
                change[static_cast<std::size_t>(field) * volumes.size() + cell] +=
                    sign * face.area * (product - flux[field]) / volumes[cell];
                sums.data()[field].add(sign * face.area * (product - (face.wall != nullptr ? flux[field] : 0)));
            }
        };
        enter(face.left, 1, face.left_cell);
        if (face.wall == nullptr) {
            enter(face.right, -1, face.right_cell);
        }
    }
    Values inflows;
    for (const CompensatedSum& sum : sums) {
        inflows.push_back(sum.value());
    }
    return inflows;
}

}  // namespace

FieldValues beyond_wall(const Case& description, const SystemFace& face, const FieldValues& inside) {
    const Side& wall = *face.wall;
    const double speed = speed_across(description, face.normal, inside);
    const bool is_felt = speed < 0 || face.diffusivity > 0;
    if (wall.kind == BoundaryKind::dirichlet || (wall.kind == BoundaryKind::outflow_with_value && speed < 0)) {
        return wall.state;
    }
    FieldValues beyond = inside;
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        const int field = system_of(description).first_velocity() + axis;
        if (wall.kind == BoundaryKind::symmetry) {
            beyond.items[field] -= 2 * speed * face.normal[axis];
        } else if (wall.kind == BoundaryKind::neumann && is_felt) {
            beyond.items[field] += wall.state.items[field] * face.distance;
        } else if (is_felt) {
            beyond.items[field] += openness_of(face) * (wall.state.items[field] - inside.items[field]);
        }
    }
    return beyond;
}

Values add_system_inflows(const Case& description, const std::vector<SystemFace>& faces, const Values& volumes,
                          Values& change) {
    return system_of(description).visit([&](auto system) {
        return add_inflows_of(description, system, faces, volumes, change);
    });
}

void add_system_rates(const Case& description, const std::vector<SystemFace>& faces, const Values& volumes,
                      CellRates& rates) {
    const Equation& equation = description.equation;
    for (const SystemFace& face : faces) {
        const auto wave_speed = [&](const FieldValues& state) {
            const double speed = std::abs(speed_across(description, face.normal, state));
            if (equation.kind != EquationKind::gas) {
                return speed;
            }
            const double pressure = state.items[1 + description.box.dimension];
            return state.items[0] > 0 && pressure > 0 ? speed + std::sqrt(equation.gamma * pressure / state.items[0])
                                                      : HUGE_VAL;
        };
        const bool is_wall = face.wall != nullptr;
        const double fastest =
            std::max(wave_speed(face.left_cell),
                     wave_speed(is_wall ? beyond_wall(description, face, face.left_cell) : face.right_cell));
        const double conductance = face.diffusivity / face.distance;
        for (const std::size_t cell : is_wall ? std::vector{face.left} : std::vector{face.left, face.right}) {
            const double share = face.area / volumes[cell];
            rates.convective[cell] += share * fastest / 2;
            rates.diffusive[cell] += share * conductance / (is_wall ? 4 : 2);
            rates.stiffness[cell] += share * conductance * (is_wall ? std::max(openness_of(face), 0.5) : 1);
        }
    }
    for (std::size_t cell = 0; cell < volumes.size(); ++cell) {
        rates.cell_peclet = std::max(rates.cell_peclet,
                                     rates.convective[cell] > 0 ? rates.convective[cell] / rates.diffusive[cell] : 0);
    }
}

}  // namespace fluxmarch::reference
