#include "kernels/unstructured/coefficients.hpp"

#include "kernels/coefficients/subdivided_sources.hpp"
#include "kernels/state/conversion.hpp"

namespace fluxmarch {
namespace {

Regions vertices_of(const Executor& executor, const FaceMesh& mesh) {
    return Regions::points(executor, mesh.dimension, mesh.vertices.count(),
                           [&](Id vertex) { return mesh.vertices[vertex]; });
}

Regions points_of_cells(const Executor& executor, const Layout& layout, const List<Point>& points) {
    return Regions::points(executor, layout.mesh.dimension, points.count(), [&](Id cell) { return points[cell]; });
}

// The boundaries of one patch: their faces, or if `vertices` is null the centres of their cells.
Regions patch_regions(const Executor& executor, const Problem& problem, std::size_t patch, const Regions* vertices) {
    const FaceMesh& mesh = *problem.mesh;
    List<Id> boundaries;
    List<Id> faces;
    for (Id boundary = 0; boundary < mesh.boundary_faces.count(); ++boundary) {
        if (problem.boundaries.patch_of_face[static_cast<std::size_t>(boundary)] == patch) {
            boundaries.push_back(boundary);
            faces.push_back(mesh.boundary_faces[boundary]);
        }
    }
    const auto centre = [&](Id number) { return mesh.centres[mesh.faces[faces[number]].left]; };
    Regions regions = vertices != nullptr ? vertices->faces(executor, problem, faces)
                                          : Regions::points(executor, mesh.dimension, faces.count(), centre);
    regions.targets = {executor, "patch boundaries", boundaries};
    return regions;
}

}  // namespace

Regions value_regions(const Executor& executor, const Problem& problem, const Layout& layout) {
    const FaceMesh& mesh = layout.mesh;
    return mesh.is_dual ? points_of_cells(executor, layout, mesh.centres)
                        : vertices_of(executor, mesh).shapes(executor, problem, mesh.cells);
}

template <class MakeRegions>
Coefficient MeshCoefficients::sample(RegionField& field, const Formula& formula, Index size, const MakeRegions& regions,
                                     const Real* q, FaultLog& faults) {
    if (formula.is_constant()) {
        return {nullptr, static_cast<Real>(formula.constant)};
    }
    field = RegionField(executor_, "coefficient", size);
    field.add(RegionSampling(executor_, formula, regions(), medium.field_size), q, faults);
    return {field.data(), 0};
}

MeshCoefficients::MeshCoefficients(const Executor& executor, const Problem& problem, const Layout& layout,
                                   FaultLog& faults)
    : executor_(executor),
      first_half_face_(executor, "first half", layout.first_half_face),
      neighbour_(executor, "neighbours", layout.neighbours),
      inverse_volume_(tabulate(executor, "inverse volumes", layout.mesh.cells.count(),
                               [&](Id cell) { return 1 / layout.mesh.volumes[cell]; })),
      flow_factor_(problem, layout.mesh.centres.front()) {
    medium.cells = layout.mesh.cells.count();
    medium.owned_cells = problem.part ? problem.part->owned.cell_count() : medium.cells;
    medium.system = SystemChoice<Real>::of(problem);
    medium.field_size = Grid::row_of(medium.cells).size;
    medium.half_faces = neighbour_.size();
    // A system meets a given state through its flux alone, so it holds no node.
    medium.is_dual = layout.mesh.is_dual && !problem.is_system();
    medium.diffusion = Diffusion<Real>::of(problem.scheme, problem.equation);
    medium.first_half_face = first_half_face_.data();
    medium.neighbour = neighbour_.data();
    medium.inverse_volume = inverse_volume_.data();
    set_up_boundaries(problem, layout, faults);
    medium.density = sample(
        density_, problem.density, medium.cells, [&] { return points_of_cells(executor, layout, layout.mesh.centres); },
        nullptr, faults);
    q_ = DeviceArray<Real>(executor, "q", problem.density.is_constant() ? 0 : medium.cells);
    if (problem.is_system()) {
        const Index size = medium.system.fields * medium.field_size;
        q_ = DeviceArray<Real>(executor, "primitives", medium.system.is_gas() ? size + medium.field_size : 0);
        products_ = DeviceArray<Real>(executor, "products", medium.system.has_products() ? size : 0);
        medium.products = products_.data();

        areas_ = {executor, "face areas", medium.half_faces, layout.mesh.dimension,
                  [&](Id half_face) { return layout.view(half_face).area; }};
        medium.areas = areas_.view();
    } else if (problem.equation != EquationKind::diffusion || problem.diffusivity.is_zero()) {
        set_up_flow(problem, layout, faults);
    }
}

void MeshCoefficients::set_up_boundaries(const Problem& problem, const Layout& layout, FaultLog& faults) {
    const FaceMesh& mesh = layout.mesh;
    const Id count = mesh.boundary_faces.count();
    boundary_faces_ = tabulate<BoundaryFace>(executor_, "boundaries", count, [&](Id boundary) {
        const FaceView view = mesh.view(mesh.boundary_faces[boundary]);
        const double area = length(view.area);
        return BoundaryFace{mesh.faces[mesh.boundary_faces[boundary]].left, layout.half_face_of_boundary[boundary],
                            mesh.behind_boundary[boundary], static_cast<Real>(area),
                            static_cast<Real>(area > 0 ? area / view.coupling : 0)};
    });
    patch_of_boundary_ = {executor_, "patches", problem.boundaries.patch_of_face};
    boundary_flux_ = DeviceArray<Real>(executor_, "boundary fluxes", Index{count} * medium.system.fluxes());
    boundary_value_ = RegionField(executor_, "boundary values", Index{count} * medium.system.fields);
    boundary_coefficient_ = RegionField(executor_, "robin coefficients", count);
    const Regions vertices = count > 0 ? vertices_of(executor_, mesh) : Regions{};
    std::vector<BoundaryKind> kinds;
    for (const Patch& patch : problem.patches) {
        const bool is_nodal = medium.is_dual && patch.kind == BoundaryKind::dirichlet;
        const Regions regions = patch_regions(executor_, problem, kinds.size(), is_nodal ? nullptr : &vertices);
        int field = 0;
        for (const Formula& value : patch.values()) {
            boundary_value_.add(RegionSampling(executor_, value, regions, count, field++), nullptr, faults);
        }
        boundary_coefficient_.add(RegionSampling(executor_, patch.coefficient, regions), nullptr, faults);
        kinds.push_back(patch.kind);
    }
    kind_of_patch_ = {executor_, "patch kinds", kinds};
    medium.boundary_count = count;
    medium.boundary_faces = boundary_faces_.data();
    medium.boundaries = {patch_of_boundary_.data(), kind_of_patch_.data(), boundary_value_.data(),
                         boundary_coefficient_.data(), eases_outlets(problem.scheme)};
    medium.boundary_flux = boundary_flux_.data();
}

void MeshCoefficients::set_up_flow(const Problem& problem, const Layout& layout, FaultLog& faults) {
    const FaceMesh& mesh = layout.mesh;
    speed_ = DeviceArray<Real>(executor_, "mass flux", neighbour_.size());
    medium.speed = speed_.data();

    flow_ = Flow{};
    Flow& flow = *flow_;
    flow.face_of_half_face = {executor_, "faces", layout.face_of_half_face};
    FillSpeeds& kernel = flow.kernel;
    if (problem.stream_function) {
        flow.stream_function = StreamFunction(executor_, "stream function", mesh.vertices.count());
        flow.stream_function.add(RegionSampling(executor_, *problem.stream_function, vertices_of(executor_, mesh)),
                                 nullptr, faults);
        flow.ends = {executor_, "face ends", mesh.face_shapes.corners};
    } else {
        std::optional<Regions> faces;
        const auto shared_faces = [&] {
            return faces ? *faces
                         : faces.emplace(vertices_of(executor_, mesh).shapes(executor_, problem, mesh.face_shapes));
        };
        for (int axis = 0; axis < mesh.dimension; ++axis) {
            kernel.velocity[axis] =
                sample(flow.velocity[axis], problem.velocity[axis], mesh.faces.count(), shared_faces, nullptr, faults);
        }
        flow.areas = {executor_, "face areas", mesh.faces.count(), mesh.dimension,
                      [&](Id face) { return mesh.area_of(face); }};
    }
    // The density may fall to zero at a boundary, as a radius does on an axis.
    Formula at_boundaries = problem.density;
    at_boundaries.sign = Sign::not_negative;
    const auto boundary_centres = [&] {
        return Regions::points(executor_, mesh.dimension, medium.boundary_count,
                               [&](Id boundary) { return mesh.centre_of(mesh.boundary_faces[boundary]); });
    };
    kernel = {medium,
              flow.face_of_half_face.data(),
              kernel.velocity,
              flow.areas.view(),
              flow.stream_function.data(),
              flow.ends.data(),
              sample(flow.boundary_density, at_boundaries, medium.boundary_count, boundary_centres, nullptr, faults),
              speed_.data()};
    update_speeds(0);
    if (!problem.flow_factor && !problem.flow_uses(Op::t) && !density_.changes_in_time()) {
        wait_for_device();
        flow_.reset();
    }
}

void MeshCoefficients::update_speeds(double time) {
    flow_factor_.refresh(time);
    flow_->kernel.factor = static_cast<Real>(flow_factor_.value());
    for_each_index(executor_, "mass flux", {medium.cells, 4}, flow_->kernel);
}

void MeshCoefficients::make_conserved(Real* fields) const {
    to_conserved(executor_, {Grid::row_of(medium.cells), medium.system, density_.data()}, fields, fields);
}

void MeshCoefficients::take_state(Real* state) {
    medium.q = q_.empty() ? state : q_.data();
    to_primitive(executor_, {Grid::row_of(medium.cells), medium.system, density_.data()}, state, medium.q);
}

void MeshCoefficients::link_half_faces(const Layout& layout, bool with_shares) {
    if (twin_.empty()) {
        twin_ = {executor_, "twins", layout.twins()};
    }
    if (with_shares && share_.empty()) {
        share_ = tabulate(executor_, "shares", layout.neighbours.count(),
                          [&](Id half_face) { return layout.view(half_face).share; });
    }
    medium.twin = twin_.data();
    medium.share = share_.data();
}

void MeshCoefficients::set_up_diffusion(const Problem& problem, const Layout& layout, FaultLog& faults) {
    const Formula& formula = problem.diffusivity;
    if (formula.is_zero()) {
        return;
    }
    const double factor = formula.is_constant() ? formula.constant : 1;
    conductance_ = tabulate(executor_, "conductance", layout.neighbours.count(),
                            [&](Id half_face) { return factor * layout.view(half_face).coupling; });
    if (!formula.is_constant()) {
        coupling_ = std::exchange(conductance_, DeviceArray<Real>(executor_, "conductance", conductance_.size()));
        link_half_faces(layout, true);
        sample(
            diffusivity_, formula, medium.cells,
            [&] { return points_of_cells(executor_, layout, layout.mesh.centres); }, medium.q, faults);
        const bool depends_on_q = formula.variables.has(Op::q);
        boundary_diffusivity_ =
            RegionField(executor_, "boundary diffusivity", depends_on_q ? medium.boundary_count : 0);
        for (std::size_t patch = 0; patch < problem.patches.size() && depends_on_q; ++patch) {
            // The surroundings of a robin face may lie outside the range of q for which the formula was written.
            FaultLog ignored;
            if (const BoundaryKind kind = problem.patches[patch].kind; diffuses_from_value(kind)) {
                boundary_diffusivity_.add(
                    RegionSampling(executor_, formula, patch_regions(executor_, problem, patch, nullptr),
                                   medium.boundary_count),
                    boundary_value_.data(), kind == BoundaryKind::robin ? ignored : faults);
            }
        }
        fill_conductances_ = {medium,
                              coupling_.data(),
                              diffusivity_.data(),
                              boundary_diffusivity_.data(),
                              problem.scheme.takes_arithmetic_mean,
                              conductance_.data()};
        for_each_index(executor_, "conductance", {medium.cells, 4}, fill_conductances_);
    }
    medium.conductance = conductance_.data();
}

void MeshCoefficients::set_up_source(const Problem& problem, const Layout& layout, const Real* source_q,
                                     FaultLog& faults) {
    const auto regions = [&] {
        return medium.is_dual ? points_of_cells(executor_, layout, layout.mesh.centroids)
                              : value_regions(executor_, problem, layout);
    };
    medium.source = sample(source_, problem.source, medium.cells, regions, source_q, faults);
    if (!problem.sources.empty()) {
        source_ = RegionField(executor_, "source", medium.system.fields * medium.field_size);
        medium.source.values = source_.data();
        const Regions cells = regions();
        int field = 0;
        for (const Formula& formula : problem.sources) {
            source_.add(RegionSampling(executor_, formula, cells, medium.field_size, field++), source_q, faults);
        }
    }
    FaultLog slopes_may_be_infinite;
    medium.source_slope =
        sample(source_slope_, problem.source_slope, medium.cells, regions, source_q, slopes_may_be_infinite);
    subdivide_sources(executor_, problem, Grid::row_of(medium.cells), source_q, source_, source_slope_, faults);
}

void MeshCoefficients::refresh_given(double time) {
    boundary_value_.refresh(time);
    boundary_coefficient_.refresh(time);
    density_.refresh(time);
    if (flow_) {
        for (const RegionField* field : flow_->fields()) {
            field->refresh(time);
        }
        flow_->stream_function.refresh(time);
        update_speeds(time);
    }
}

void MeshCoefficients::refresh_diffusion(double time) const {
    if (diffusivity_.changes_in_time()) {
        diffusivity_.refresh(time, medium.q);
        boundary_diffusivity_.refresh(time, boundary_value_.data());
        for_each_index(executor_, "conductance", {medium.cells, 4}, fill_conductances_);
    }
}

void MeshCoefficients::collect_faults(FaultLog& faults) {
    faults.note(flow_factor_.take_fault());
    for (const RegionField* field : {&boundary_value_, &boundary_coefficient_, &density_, &diffusivity_, &source_}) {
        field->collect_faults(faults);
    }
    if (flow_) {
        for (const RegionField* field : flow_->fields()) {
            field->collect_faults(faults);
        }
        flow_->stream_function.collect_faults(faults);
    }
}

}  // namespace fluxmarch
