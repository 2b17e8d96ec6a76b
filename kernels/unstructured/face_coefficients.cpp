#include "kernels/unstructured/face_coefficients.hpp"

namespace fluxmarch {

MeshFaces::MeshFaces(const Problem& problem, const MeshSites& sites, const Layout& layout, Coefficients& coefficients,
                     FaultLog& faults)
    : executor_(sites.executor),
      coefficients_(coefficients),
      half_faces_of_(executor_, layout.half_faces_of),
      neighbour_(executor_, "neighbours", layout.neighbours),
      inverse_volume_(tabulate(executor_, "inverse volumes", layout.mesh.cells.count(),
                               [&](Id cell) { return 1 / layout.mesh.volumes[cell]; })),
      owners_(conductance_owners(problem)),
      takes_arithmetic_mean_(problem.scheme.takes_arithmetic_mean),
      conductances_(owners_.size()) {
    const FaceMesh& mesh = layout.mesh;
    boundary_faces_ = tabulate<BoundaryFace>(executor_, "boundary faces", mesh.boundary_faces.count(), [&](Id number) {
        const FaceView view = mesh.view(mesh.boundary_faces[number]);
        const double area = length(view.area);
        return BoundaryFace{mesh.faces[mesh.boundary_faces[number]].left, layout.half_face_of_boundary[number],
                            mesh.behind_boundary[number], static_cast<Real>(area),
                            static_cast<Real>(area > 0 ? area / view.coupling : 0)};
    });
    if constexpr (!thread_per_cell) {
        touches_boundary_ = {executor_, "boundary flags", divide_up(mesh.cells.count(), MeshMedium::cells_of_a_flag)};
        for (const Id face : mesh.boundary_faces) {
            touches_boundary_.data()[mesh.faces[face].left / MeshMedium::cells_of_a_flag] = true;
        }
    }
    coefficients.describe(geometry_);
    geometry_.touches_boundary = touches_boundary_.data();
    geometry_.cells = mesh.cells.count();
    geometry_.owned_cells = sites.grid.owned.cell_count();
    geometry_.half_faces = neighbour_.size();
    geometry_.holds_nodes = problem.holds_nodes();
    geometry_.half_faces_of = half_faces_of_.view();
    geometry_.most_faces_of_a_cell = layout.half_faces_of.longest();
    geometry_.faces_of_each_cell = layout.half_faces_of.common_length();
    geometry_.neighbour = neighbour_.data();
    geometry_.inverse_volume = inverse_volume_.data();
    geometry_.boundary_faces = boundary_faces_.data();
    if (has_speeds(problem)) {
        set_up_flow(problem, sites, layout, faults);
    } else if (problem.equation.convects) {
        areas_ = {executor_, "face areas", geometry_.half_faces, mesh.dimension,
                  [&](Id half_face) { return layout.view(half_face).area; }};
        geometry_.areas = areas_.view();
    }
    if (problem.has_gravity()) {
        falls_ = tabulate(executor_, "falls", layout.neighbours.count(),
                          [&](Id half_face) { return dot(problem.gravity, layout.arm(half_face)); });
        geometry_.falls = falls_.data();
        link_half_faces(layout, false);
    }
}

// A field that neither flows nor diffuses takes a flow of zero.
bool MeshFaces::has_speeds(const Problem& problem) {
    const auto& diffusivities = problem.diffusivities;
    return problem.equation.convects
               ? problem.equation.flow != FlowKind::none
               : std::any_of(diffusivities.begin(), diffusivities.end(), std::mem_fn(&FieldSource::is_zero));
}

void MeshFaces::set_up_flow(const Problem& problem, const MeshSites& sites, const Layout& layout, FaultLog& faults) {
    const FaceMesh& mesh = layout.mesh;
    speed_ = DeviceArray<Real>(executor_, "mass flux", neighbour_.size());
    geometry_.speed = speed_.data();

    flow_ = Flow{};
    Flow& flow = *flow_;
    const auto sample = [&](auto& array, const FieldSource& source, const Regions& regions) {
        array = coefficients_.sample_flow<std::remove_pointer_t<decltype(array.data())>>(
            std::make_unique<RegionSampling>(executor_, source.formula(), regions), regions.count, faults);
    };
    flow.face_of_half_face = {executor_, "faces", layout.face_of_half_face};
    Triple<Coefficient> velocity;
    if (problem.stream_function) {
        sample(flow.stream_function, *problem.stream_function, sites.vertices());
        flow.ends = {executor_, "face ends", mesh.face_shapes.corners};
    } else {
        std::optional<Regions> faces;
        for (int axis = 0; axis < mesh.dimension; ++axis) {
            const FieldSource& source = problem.velocity[axis];
            if (!source.is_constant()) {
                sample(flow.velocity[axis], source,
                       faces ? *faces : faces.emplace(sites.vertices().shapes(executor_, problem, mesh.face_shapes)));
            }
            velocity[axis] = {flow.velocity[axis].data(), static_cast<Real>(source.constant())};
        }
        flow.areas = {executor_, "face areas", mesh.faces.count(), mesh.dimension,
                      [&](Id face) { return mesh.area_of(face); }};
    }
    flow.kernel = {geometry_,
                   flow.face_of_half_face.data(),
                   velocity,
                   flow.areas.view(),
                   flow.stream_function.data(),
                   flow.ends.data(),
                   coefficients_.boundary_density(),
                   speed_.data()};
    refresh_flow();
    if (!problem.flow_factor && !problem.flow_uses(Op::t) && !coefficients_.density_changes()) {
        wait_for_device();
        flow_.reset();
    }
}

void MeshFaces::refresh_flow() {
    if (flow_) {
        flow_->kernel.factor = static_cast<Real>(coefficients_.flow_factor());
        for_each_index(executor_, "mass flux", {geometry_.cells, 4}, flow_->kernel);
    }
}

void MeshFaces::link_half_faces(const Layout& layout, bool with_shares) {
    if (twin_.empty()) {
        twin_ = {executor_, "twins", layout.twins()};
    }
    if (with_shares && share_.empty()) {
        share_ = tabulate(executor_, "shares", layout.neighbours.count(),
                          [&](Id half_face) { return layout.view(half_face).share; });
    }
    geometry_.twin = twin_.data();
    geometry_.share = share_.data();
}

void MeshFaces::set_up_conductances(const Problem& problem, const Layout& layout) {
    const auto couplings_times = [&](double factor) {
        return tabulate(executor_, "conductance", layout.neighbours.count(),
                        [&](Id half_face) { return factor * layout.view(half_face).coupling; });
    };
    const int fields = problem.equation.is_system && owners_.back() > 0 ? owners_.count() : 1;
    for (int first = 0; first < owners_.count(); first += fields) {
        const FieldSource& diffusivity = problem.diffusivities.data()[first];
        if (owners_[first] != first || (fields == 1 && diffusivity.is_zero())) {
            continue;
        }
        if (fields == 1 && diffusivity.is_constant()) {
            conductances_[first].values = couplings_times(diffusivity.constant());
            continue;
        }
        conductances_[first] = {{executor_, "conductance", fields * geometry_.half_faces}, fields};
        if (coupling_.empty()) {
            coupling_ = couplings_times(1);
            link_half_faces(layout, true);
        }
    }
    fill_conductances(whole_range(geometry_.cells), true);
}

void MeshFaces::fill_conductances(const IndexRanges& cells, bool is_first) const {
    for (int first = 0; first < conductances_.count(); ++first) {
        for (int field = first; field < first + conductances_[first].filled_fields; ++field) {
            // Under a tensor, bounded diffusion fills them.
            if ((is_first || coefficients_.diffusivity_changes(field)) &&
                coefficients_.diffusivity_tensor().values == nullptr) {
                FillConductances kernel{geometry_, coupling_.data(), coefficients_.diffusivity(field),
                                        takes_arithmetic_mean_,
                                        conductances_[first].values.data() + (field - first) * geometry_.half_faces};
                kernel.medium.boundaries = geometry_.boundaries.from_field(field);
                for_each_index_in(executor_, "conductance", cells, 4, kernel);
            }
        }
    }
}

void MeshFaces::describe(MeshMedium& medium) const {
    const FieldGroup group = static_cast<const FieldGroup&>(medium);
    medium = geometry_;
    static_cast<FieldGroup&>(medium) = group;
    const Conductances& conductances = conductances_[owners_[group.first_field]];
    medium.conductance = conductances.values.data();
    medium.conductance_stride = conductances.filled_fields > 1 ? medium.half_faces : 0;
}

}  // namespace fluxmarch
