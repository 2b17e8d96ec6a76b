// The gradients, fluxes and rates of an unstructured mesh.
#include <map>

#include "host/reference/mesh_space.hpp"
#include "kernels/fluxes/convection.hpp"
#include "kernels/portable/pseudo_inverse.hpp"

namespace fluxmarch::reference {

void MeshSpace::list_neighbours() {
    std::map<Id, List<Neighbour>> around_vertices;
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        for (const Id corner : mesh_.cells[cell]) {
            around_vertices[mesh_.vertex_classes[corner]].push_back(
                {cell, mesh_.centres[cell] - mesh_.vertices[corner]});
        }
    }
    neighbours_.resize(mesh_.centres.size());
    slopes_.resize(mesh_.centres.size() * case_.fields.size());
    for (const auto& [vertex, cells] : around_vertices) {
        for (const Neighbour& own : cells) {
            for (const Neighbour& other : cells) {
                neighbours_[own.cell].push_back({other.cell, other.offset - own.offset});
            }
        }
    }
}

template <class Law>
LineEnd<Law> MeshSpace::wall_of(Id face) const {
    const FaceState& state = faces_[face];
    const Id cell = mesh_.faces[face].left;
    double fastest = 0;
    for (const auto& entry : faces_of_cells_[cell]) {
        fastest = std::max(fastest, std::abs(faces_[entry.first].speed));
    }
    // A face of no area lets nothing through.
    const double area = length(state.views[0].area);
    if (area == 0) {
        return {{BoundaryKind::symmetry}, 0, 0, 1, 0, q_of(cell), q_of(cell)};
    }
    return {state.side,        state.speed / area, 0.01 * fastest / area, area / state.views[0].coupling,
            state.diffusivity, q_of(cell),         q_of(state.behind)};
}

template <class Law>
void MeshSpace::fit_slope(Id cell, int field) {
    const double own = q_of(cell, field);
    // The walls of a system give no value to any one field.
    const auto is_own_wall = [&](Id face) { return mesh_.faces[face].right == no_id && !equation_.is_system(); };
    Slope slope{{}, own, own};
    Matrix<double> matrix{};
    Point moment{};
    const auto add = [&](const Point& offset, double value) {
        add_square(matrix, 1.0, offset);
        moment = moment + (value - own) * offset;
        slope.lowest = std::min(slope.lowest, value);
        slope.highest = std::max(slope.highest, value);
    };
    for (const Neighbour& neighbour : neighbours_[cell]) {
        add(neighbour.offset, q_of(neighbour.cell, field));
    }
    for (const auto& entry : faces_of_cells_[cell]) {
        const FaceView& view = faces_[entry.first].views[0];
        if (is_own_wall(entry.first) && !wall_of<Law>(entry.first).ignores_value()) {
            add(faces_[entry.first].side.kind == BoundaryKind::dirichlet ? view.span : view.span + view.skew,
                wall_of<Law>(entry.first).mirror(scheme_));
        }
    }
    slope.gradient = times(pseudo_inverse(matrix), moment);
    double largest = 0;
    for (const auto& [face, from_right] : faces_of_cells_[cell]) {
        largest = std::max(largest, std::abs(dot(slope.gradient, faces_[face].views[from_right ? 1 : 0].arm)));
    }
    slope.scale =
        gradient_scale(scheme_.gradient_limiter.value_or(GradientLimiter::none), largest,
                       std::min(slope.highest - own, own - slope.lowest),
                       initial_ranges_.data()[field] * smooth_share(mesh_.volumes[cell] / measure_, mesh_.dimension));
    for (const auto& entry : faces_of_cells_[cell]) {
        if (is_own_wall(entry.first) && wall_of<Law>(entry.first).is_blind_inlet()) {
            slope.scale = 0;
        }
    }
    slopes_[field * mesh_.cells.count() + cell] = slope;
}

void MeshSpace::refresh_slopes() {
    const bool has_slopes = scheme_.convection == ConvectionKind::muscl || scheme_.convection == ConvectionKind::sensor;
    for (Id cell = 0; cell < mesh_.cells.count() && (has_slopes || equation_.diffuses() || mesh_.is_dual); ++cell) {
        for (int field = 0; field < static_cast<int>(case_.fields.size()); ++field) {
            equation_.kind == EquationKind::burgers ? fit_slope<Burgers<double>>(cell, field)
                                                    : fit_slope<Advection<double>>(cell, field);
        }
    }
}

double MeshSpace::face_value(Id face, bool from_right, int field) const {
    const Id cell = from_right ? mesh_.faces[face].right : mesh_.faces[face].left;
    const Slope& slope = slope_of(cell, field);
    return q_of(cell, field) + slope.scale * dot(slope.gradient, faces_[face].views[from_right ? 1 : 0].arm);
}

template <class Law>
bool MeshSpace::is_anchored(Id cell, Id other) const {
    return scheme_.anchors_inlets &&
           std::any_of(faces_of_cells_[cell].begin(), faces_of_cells_[cell].end(), [&](const auto& entry) {
               const Id behind = faces_[entry.first].behind;
               return mesh_.faces[entry.first].right == no_id && (behind == other || behind == cell) &&
                      wall_of<Law>(entry.first).copies_in();
           });
}

template <class Law>
double MeshSpace::flux_through(Id face) const {
    const FaceState& state = faces_[face];
    const Face& cells = mesh_.faces[face];
    const FaceView& view = state.views[0];
    const ConvectionKind kind = scheme_.convection;
    const ChosenRiemann riemann{scheme_.riemann};
    const Blended<ChosenRiemann, double> blended{
        riemann, kind == ConvectionKind::blended || kind == ConvectionKind::nodal ? scheme_.blend : 0};
    const auto diffusion = Diffusion<double>::of(scheme_, equation_.kind);
    const double conductance = state.diffusivity * view.coupling;
    const auto skew = [&](Id cell, const FaceView& seen) {
        return scheme_.corrects_skew ? dot(slopes_[cell].gradient, seen.skew) : 0;
    };
    if (cells.right == no_id) {
        const LineEnd<Law> wall = wall_of<Law>(face);
        const double flux =
            kind == ConvectionKind::muscl
                ? wall.outward_flux(scheme_, KnownInside<ChosenRiemann, double>{riemann, face_value(face, false)})
                : wall.outward_flux(scheme_, blended);
        const double to_value = state.side.kind == BoundaryKind::dirichlet
                                    ? diffusion.faded(conductance, state.speed, q_of(cells.left), state.side.value)
                                    : wall.share_of_conductance() * conductance;
        return is_held(state) ? 0 : length(view.area) * flux - to_value * skew(cells.left, view);
    }
    const auto behind = [&](Id cell, Id other, const FaceView& seen) {
        return std::clamp(q_of(other) - 2 * dot(slopes_[cell].gradient, seen.span), slopes_[cell].lowest,
                          slopes_[cell].highest);
    };
    const Array<double, 4> row{{behind(cells.left, cells.right, view), q_of(cells.left), q_of(cells.right),
                                behind(cells.right, cells.left, state.views[1])}};
    const StridedCells<double> around{&row[2], 1};
    const Law law{state.speed};
    const UnevenSpacing<double> spacing{{1, 2 * view.share}, {1, 2 - 2 * view.share}};
    double convective = blended.flux(law, around, OpenRoom{});
    if (kind == ConvectionKind::muscl) {
        convective = riemann.flux(law, face_value(face, false), face_value(face, true));
    } else if (kind == ConvectionKind::sensor) {
        convective = Sensor<ChosenRiemann>{riemann}.flux(law, around, OpenRoom{}, spacing);
    } else if (const double speed = law.wave_speed(row[1] + row[2]);
               (!equation_.diffuses() && speed != 0 && is_held(speed > 0 ? cells.right : cells.left)) ||
               is_anchored<Law>(cells.left, cells.right) || is_anchored<Law>(cells.right, cells.left)) {
        convective = riemann.flux(law, row[1], row[2]);
    } else if (kind == ConvectionKind::nodal) {
        convective = (1 - view.share) * law.flux(row[1]) + view.share * law.flux(row[2]);
    }
    return convective - diffusion.faded(conductance, state.speed, row[1], row[2]) *
                            (row[2] - row[1] + (1 - view.share) * skew(cells.left, view) -
                             view.share * skew(cells.right, state.views[1]));
}

std::vector<SystemFace> MeshSpace::system_faces() const {
    std::vector<SystemFace> faces;
    for (Id number = 0; number < faces_.count(); ++number) {
        const FaceState& state = faces_[number];
        const FaceView& view = state.views[0];
        const double area = length(view.area);
        if (area == 0) {
            continue;
        }
        const Id left = mesh_.faces[number].left;
        const bool is_wall = mesh_.faces[number].right == no_id;
        const Id right = is_wall ? left : mesh_.faces[number].right;
        SystemFace face{static_cast<std::size_t>(left),
                        static_cast<std::size_t>(right),
                        is_wall ? &state.side : nullptr,
                        (1 / area) * view.area,
                        area,
                        area / view.coupling,
                        state.diffusivity};
        face.left_value = face.left_cell = fields_of(face.left);
        face.right_value = face.right_cell = fields_of(face.right);
        for (int field = 0; field < static_cast<int>(case_.fields.size()); ++field) {
            if (scheme_.convection == ConvectionKind::muscl) {
                face.left_value.items[field] = face_value(number, false, field);
                face.right_value.items[field] = face_value(number, !is_wall, field);
            }
            const double own = dot(slope_of(left, field).gradient, view.skew);
            face.skew.items[field] =
                is_wall
                    ? own
                    : (1 - view.share) * own - view.share * dot(slope_of(right, field).gradient, state.views[1].skew);
        }
        faces.push_back(face);
    }
    return faces;
}

Values MeshSpace::add_inflows(Values& change) const {
    if (equation_.is_system()) {
        return add_system_inflows(case_, system_faces(), mesh_.volumes, change);
    }
    const auto flux = equation_.kind == EquationKind::burgers ? &MeshSpace::flux_through<Burgers<double>>
                                                              : &MeshSpace::flux_through<Advection<double>>;
    CompensatedSum inflow;
    for (Id face = 0; face < faces_.count(); ++face) {
        const Face& cells = mesh_.faces[face];
        const double outward = (this->*flux)(face);
        change.data()[cells.left] -= outward / mesh_.volumes[cells.left];
        if (cells.right != no_id) {
            change.data()[cells.right] += outward / mesh_.volumes[cells.right];
        } else {
            inflow.add(-outward);
        }
    }
    return {inflow.value()};
}

template <class Law>
void MeshSpace::add_rates_of(CellRates& rates) const {
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        double convective = 0;
        double diffusive = 0;
        double stiffness = 0;
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            const FaceState& state = faces_[face];
            const Id other = from_right ? mesh_.faces[face].left : mesh_.faces[face].right;
            const double conductance = std::abs(state.diffusivity * state.views[0].coupling);
            convective += Law{from_right ? -state.speed : state.speed}.outward_rate(
                q_of(cell), other != no_id ? q_of(other) : wall_of<Law>(face).outside());
            if (other != no_id) {
                diffusive += conductance / 2;
                stiffness += conductance;
            } else if (mesh_.is_dual) {
                stiffness += wall_of<Law>(face).share_of_conductance() * conductance;
            } else {
                diffusive += conductance / 4;
                stiffness += wall_of<Law>(face).conductance() * length(state.views[0].area);
            }
        }
        if (is_held(cell)) {
            rates.stiffness.data()[cell] = 0;
            continue;
        }
        rates.convective.data()[cell] += convective / mesh_.volumes[cell];
        rates.diffusive.data()[cell] += diffusive / mesh_.volumes[cell];
        rates.stiffness.data()[cell] += stiffness / mesh_.volumes[cell];
        rates.cell_peclet = std::max(rates.cell_peclet, convective > 0 ? convective / diffusive : 0);
    }
}

void MeshSpace::add_rates(CellRates& rates) const {
    if (equation_.is_system()) {
        add_system_rates(case_, system_faces(), mesh_.volumes, rates);
        return;
    }
    equation_.kind == EquationKind::burgers ? add_rates_of<Burgers<double>>(rates)
                                            : add_rates_of<Advection<double>>(rates);
}

}  // namespace fluxmarch::reference
