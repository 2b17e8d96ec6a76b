// The fluxes of an unstructured mesh.
#include "host/reference/mesh_space.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch::reference {

template <class Law>
bool MeshSpace::is_anchored(Id cell, Id other) const {
    return scheme_.anchors_inlets &&
           std::any_of(faces_of_cells_[cell].begin(), faces_of_cells_[cell].end(), [&](const auto& entry) {
               const Id behind = faces_[entry.first].behind;
               return mesh_.faces[entry.first].right == no_id && (behind == other || behind == cell) &&
                      wall_of<Law>(entry.first).copies_in();
           });
}

double MeshSpace::skew_correction(Id face) const {
    const FaceState& state = faces_[face];
    if (!scheme_.corrects_skew || scheme_.limits_skew) {
        return scheme_.corrects_skew ? state.correction : 0;
    }
    const Face& cells = mesh_.faces[face];
    const double own = dot(slopes_[cells.left].gradient, state.views[0].skew);
    const double share = state.views[0].share;
    return cells.right == no_id ? own
                                : (1 - share) * own - share * dot(slopes_[cells.right].gradient, state.views[1].skew);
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
    if (cells.right == no_id) {
        const LineEnd<Law> wall = wall_of<Law>(face);
        const double flux =
            kind == ConvectionKind::muscl
                ? wall.outward_flux(scheme_, KnownInside<ChosenRiemann, double>{riemann, face_value(face, false)})
                : wall.outward_flux(scheme_, blended);
        const double to_value =
            state.side.kind == BoundaryKind::dirichlet
                ? diffusion.peclet_weighted(conductance, state.speed, q_of(cells.left), state.side.value)
                : wall.share_of_conductance() * conductance;
        return is_held(state) ? 0 : length(view.area) * flux - to_value * skew_correction(face);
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
    return convective - diffusion.peclet_weighted(conductance, state.speed, row[1], row[2]) *
                            (row[2] - row[1] + skew_correction(face));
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

}  // namespace fluxmarch::reference
