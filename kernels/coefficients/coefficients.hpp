// Owns a problem's coefficients in cells and its boundary data, on any kind of mesh, and brings them to each stage's
// time. A constant stays a number, and a formula without t or the fields is evaluated once.
#pragma once

#include "kernels/coefficients/following_patch.hpp"
#include "kernels/coefficients/sites.hpp"
#include "kernels/formula/flow_factor.hpp"
#include "kernels/state/field_group.hpp"

namespace fluxmarch {

struct Diffusivity {
    Coefficient in_cells;
    // At the boundary's state, if it depends on the fields. Else null.
    const Real* at_boundary;
};

// For each field, the first one whose conductances serve it too. The fields of a system share all or none.
List<int> conductance_owners(const Problem& problem);

// They are set up, and later refreshed, in the order of the functions here, since each stands on the last.
class Coefficients {
public:
    // A fault of the flow's factor is reported at `place`.
    Coefficients(const Problem& problem, const Sites& sites, const Point& place, FaultLog& faults);
    // `q` is the first of all primitive fields.
    void set_up_diffusivities(const Problem& problem, const Sites& sites, const Real* q, FaultLog& faults);
    void set_up_sources(const Problem& problem, const Sites& sites, const Real* q, FaultLog& faults);

    // An array of `size` values of a velocity or a stream function, at places that the mesh chooses.
    template <class Value>
    DeviceArray<Value> sample_flow(std::unique_ptr<const Sampling> sampling, Index size, FaultLog& faults) {
        SampledArray<Value> samples(executor_, "flow", size);
        samples.add(std::move(sampling), nullptr, faults);
        if (samples.changes_in_time()) {
            changing_flow_.push_back(static_cast<const Resampler&>(samples));
        }
        return samples.array();
    }

    void stop_sampling_flow() { changing_flow_.clear(); }

    // The boundary data, the density, the flow's samples and its factor.
    void refresh_given(Instant time);
    void refresh_diffusivities(Instant time, const Real* q) const;
    void refresh_sources(Instant time, const Real* q) const;
    void refresh_source_slopes(Instant time, const Real* q) const;

    // The same within a step, for the cells and boundary faces that take a local one. The flow and the diffusivities
    // keep the time of the step's `middle`.
    void refresh_boundary_data(const IndexRanges& faces, Instant time) const;
    void follow_fields(const IndexRanges& cells, const IndexRanges& faces, Instant middle, Instant time,
                       const Real* q) const;
    void refresh_sources(const IndexRanges& cells, Variables changed, Instant time, const Real* q) const;
    void refresh_source_slopes(const IndexRanges& cells, Instant time, const Real* q) const;

    void collect_faults(FaultLog& faults);

    // All but q and the conductances.
    void describe(FieldGroup& group) const;

    // A given flux is closed to the part of a split step that does not take it.
    BoundaryData boundaries_for(Terms terms) const;

    Coefficient density() const { return density_.view(); }
    // On the boundary faces, for a flow.
    Coefficient boundary_density() const { return {boundary_density_.data(), density_.uniform}; }
    bool density_changes() const { return density_.field.changes_in_time(); }
    double flow_factor() const { return flow_factor_.value(); }
    // Of a field that owns its conductances.
    Diffusivity diffusivity(int field) const {
        return {diffusivities_[field].view(), boundary_diffusivities_[field].data()};
    }
    TensorCells diffusivity_tensor() const { return {tensor_.data(), field_stride_, dimension_}; }
    Real* diffusivity_array(int field) const { return diffusivities_[field].field.data(); }
    bool diffusivity_changes(int field) const { return diffusivities_[field].field.changes_in_time(); }

    // Each is null unless it changes.
    const Sampling* diffusivity_sampling(int field) const { return diffusivities_[field].field.only_sampling(); }
    const Sampling* source_sampling(int group) const { return sources_[group].field.only_sampling(); }
    const Sampling* slope_sampling(int group) const { return source_slopes_[group].field.only_sampling(); }

    // The arrays that they take over the grid, and over the boundary faces.
    static int grid_arrays(const Problem& problem);
    static int boundary_arrays(const Problem& problem);

private:
    // An array, or one number.
    struct CellField {
        SampledField field;
        Real uniform = 0;

        Coefficient view() const { return {field.data(), uniform}; }
    };

    static CellField sample_cells(const Sites& sites, const FieldSource& source, CellSite site, const Real* q,
                                  FaultLog& faults);
    void sample_patch(SampledField& target, int field, const Sites& sites, const Formula& formula, BoundarySite site,
                      std::size_t patch, FaultLog& faults) const;
    void set_up_boundaries(const Problem& problem, const Sites& sites, FaultLog& faults);
    void subdivide_sources(const Problem& problem, const Grid& grid, const Real* q, FaultLog& faults);
    const Real* boundary_state() const { return boundary_state_.empty() ? boundaries_.value : boundary_state_.data(); }
    void fill_boundary_state(const Real* q) const;
    void set_up_following_patches(const Problem& problem, const Sites& sites, const Real* q, FaultLog& faults);
    void refresh_following_patches(const IndexRanges& faces, Instant time, const Real* q, bool is_in_loop) const;

    Executor executor_;
    Index field_stride_;
    int dimension_;
    DeviceArray<PatchNumber> patch_of_face_;
    // A table for each of the Terms.
    DeviceArray<BoundaryKind> kind_of_patch_;
    Index kinds_of_a_table_ = 0;
    SampledField boundary_value_;
    SampledField boundary_coefficient_;
    BoundaryData boundaries_;

    CellField density_;
    SampledField boundary_density_;
    FlowFactor flow_factor_;
    std::vector<Resampler> changing_flow_;

    std::vector<FollowingPatch> following_patches_;
    SampledField tensor_;
    // By field.
    List<CellField> diffusivities_;
    List<SampledField> boundary_diffusivities_;
    // Only where a diffusivity depends on several fields, since not every condition gives a value.
    DeviceArray<Index> boundary_cells_;
    DeviceArray<Real> boundary_state_;

    // By group.
    List<CellField> sources_;
    List<CellField> source_slopes_;
};

}  // namespace fluxmarch
