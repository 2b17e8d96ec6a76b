// The discretisation in space, over a list of faces: the fields, the coefficients and the boundary data at one moment,
// and the fluxes and rates that follow from them. Each kind of mesh lists its faces, and reconstructs at them.
#pragma once

#include <map>
#include <utility>

#include "host/reference/boundary.hpp"
#include "host/reference/fields.hpp"
#include "host/reference/sampler.hpp"
#include "kernels/model/interface.hpp"
#include "kernels/model/marcher.hpp"
#include "kernels/numerics/fluxes/bounded_diffusion.hpp"
#include "kernels/numerics/fluxes/one_step.hpp"

namespace fluxmarch::reference {

// For each cell and group, before the division by density.
struct CellRates {
    Fields convective;
    Fields diffusive;
    // Of diffusion and sources.
    Fields stiffness;
    double cell_peclet = 0;

    // The largest of any group.
    Rates of(Id cell, double density) const {
        Rates rates;
        for (int group = 0; group < convective.count; ++group) {
            rates.merge({(convective[cell][group] + stiffness[cell][group]) / density,
                         convective[cell][group] / density, diffusive[cell][group] / density, cell_peclet});
        }
        return rates;
    }
};

// One of the finest level's steps, within a whole step that is taken in local ones.
struct Substep {
    const StepClasses& classes;
    const TimeStep& whole;
    double start;
    Index number = 0;

    int finest() const { return whole.halvings.front(); }
    int level_of(Id cell) const { return whole.halvings.data()[classes.of(cell)]; }
    // The level with whose steps a cell is advanced: that of its finest neighbour.
    int pace_of(Id cell) const { return whole.halvings.data()[classes.of(cell) - (classes.is_on_rim(cell) ? 1 : 0)]; }
    Index period_of(int level) const { return Index{1} << (finest() - level); }
    bool begins(int level) const { return number % period_of(level) == 0; }
    double dt_of(int level) const { return whole.dt / std::exp2(level); }

    double time_after(double substeps) const {
        return start + (static_cast<double>(number) + substeps) / std::exp2(finest()) * (whole.new_time - start);
    }
    double middle_of(int level) const { return time_after(static_cast<double>(period_of(level)) / 2); }
};

class Space : public Interface {
public:
    struct Face {
        Id left;
        // no_id at a boundary.
        Id right;
        Normal normal;
        double area;
        // The area over the distance between the centres, and the share of that distance on the left.
        double coupling;
        double share;
        // As in CellFaces, from each of its cells.
        FaceStates<double> falls{};
        Id boundary = no_id;
    };

    Space(const Case& description, const BoundaryMap& map);

    // space.cpp
    Fields conserved_of(Fields q) const;
    // Nodes that hold a value are set in `conserved`, and what that adds to each field's total is added to `inflows`.
    // Before the convection of a split step they lead that value by the source of `source_duration`.
    void move_to(Fields& conserved, double time, Values& inflows, double source_duration = 0);
    Values cell_means(const CaseFormula& formula, double time);
    // For each group.
    Fields source_slopes() const;

    // fluxes.cpp
    // The rate of change of the conserved fields. `inflows` gets the rates of their totals.
    Fields tendency(Values& inflows, Terms terms = Terms::all);
    // That of other fields, under the scheme's two-point part and the present coefficients and sources.
    Fields two_point_tendency(Fields q);

    // Lets the law end a stage whose tendency was the last one, and gives what that has added to each cell.
    Fields end_stage(Fields& conserved, CellStage<double> stage) const;

    // sweeps.cpp
    // Brings the flow and the boundary data to `time`, the middle of the step.
    void begin_convection(Fields& conserved, double time, double dt);
    // A mesh that is no box has only axis 0. The result is not entered.
    void sweep(int axis, bool is_last, Fields& conserved, Values& inflows);

    // local_steps.cpp
    // The cells that begin a step take their gradients from this state, and freeze their fields. Gives the rates of
    // the frozen fields. The next three calls are for this substep, which must last until the end of them.
    CellRates begin_substep(const Substep& substep, Fields& conserved, Values& inflows);
    // Brings a level's sources and predictions to the middle of its step.
    void predict_level(int level, const Fields& conserved);
    // Tendencies and stages then leave out the cells of any other pace.
    void choose_pace(int level);
    void end_substeps() { local_.substep = nullptr; }

    // rates.cpp
    CellRates cell_rates() const;
    // As in Rates.
    double directional_rate() const;
    // Raises each group's entry to the size of q that its boundary values could bring in within a step.
    void note_boundary_supply(double dt, Values& supplies) const;

    Id cell_count() const { return volumes_.count(); }
    const Values& volumes() const { return volumes_; }
    const Values& density() const { return density_; }
    const Fields& q() const { return q_; }
    const Fields& sources() const { return sources_; }
    bool holds(Id cell, int field) const { return !held_.empty() && held_.count({cell, field}) > 0; }
    std::optional<FormulaFault> take_fault() { return std::exchange(fault_, std::nullopt); }
    const AnyLaw& law() const { return *law_; }
    // A list of inflows has an entry for each field, and then one for each of its patches, field after field.
    Index inflow_count() const { return field_count * static_cast<Index>(1 + case_.boundaries.size()); }
    // Runs `work`, and forgets the faults that it meets.
    void unwatched(const std::function<void()>& work);

    const int field_count;
    const int group_size;
    // All but the fixed ones.
    const int moving_fields;

protected:
    struct BoundaryFace {
        Id face;
        const BoundaryCondition* condition;
        // As in BoundarySetting.
        Id behind;
        double behind_share;
        // As in CellFaces, for that cell and towards the boundary.
        double behind_fall;
        double inner_flow = 0;
    };

    // Three cells on each side of a face.
    struct Row {
        Array<double, 6> q;

        double operator()(int offset) const { return q[3 + offset]; }
    };
    using FaceStencil = Stencil<Row, Room<double>, UnevenSpacing<double>>;

    // What a kind of mesh supplies. At a boundary, only the left state of a reconstruction counts.
    virtual FaceStates<double> reconstruct(Id face, int field) const = 0;
    virtual FaceStencil stencil(Id face, int field) const = 0;
    // In its place where a system's cells have frames of their own; see cell_frame.hpp.
    virtual void reconstruct_in_frame(Id face, bool from_right, double* state) const = 0;
    // Whether a boundary nearby makes the face upwind, whatever the scheme.
    virtual bool is_first_order(Id face, int field) const = 0;
    virtual Point face_centre(Id face) const = 0;
    virtual double face_mean(const Expression& expression, Id face, Arguments& at) const = 0;
    // The stream function's rise along a face, over its length.
    virtual double stream_velocity(Id face) = 0;
    virtual double inner_flow(const BoundaryFace& boundary) const = 0;
    // The first is called for each new state, and the second before each sweep of the faces.
    virtual void refresh_gradients() {}
    virtual void fill_ghost_cells() {}
    // Of bounded diffusion.
    virtual double gain(Id /*face*/, int /*field*/, bool /*from_right*/) const { return 0; }
    virtual Arguments source_arguments(Id cell) const { return arguments(cell); }

    // For a one-step scheme. The first is called once for each step, and the second gives a group's state at a face
    // after half of it. The third gives the cells' own states at that time.
    virtual void predict_cells(const Fields& /*conserved*/) {}
    virtual void predict(Id face, bool from_right, int first, double* state) const = 0;
    virtual Fields midway_states() const = 0;
    virtual int axis_of(Id /*face*/) const { return 0; }

    // In the present sweep, through a face of this area.
    SweptCell<double> swept(Id cell, double area) const;
    bool is_swept(Id face) const { return axis_of(face) == sweep_.axis; }
    // How a group's primitive state changes when its conserved one gains `factor` times `loss`.
    void drift_of(const double* cell, const double* loss, double factor, double* drift) const;
    // Of the present sweep, or null if that takes all axes.
    const Normal* sweep_normal() const { return case_.mesh ? nullptr : &sweep_.normal; }
    bool has_gravity() const { return length(equation_.gravity) > 0; }
    bool has_waves() const { return scheme_.is_in_waves; }
    // From one of the face's cells to the face.
    double rest_change(const Face& face, bool from_right) const {
        return from_right ? law_->rest_change(q_[face.right], face.falls.right)
                          : law_->rest_change(q_[face.left], face.falls.left);
    }
    // On a box, from the changes that lead to the face, and a scalar's differences behind the cell and across the face.
    void predict_along_axis(const Face& face, bool from_right, int first, const double* changes,
                            FaceStates<double> differences, double* state) const;

    // What each cell keeps throughout a local step.
    struct LocalSteps {
        // Null between whole steps.
        const Substep* substep = nullptr;
        // That which is being predicted, or advanced.
        int level = 0;
        Fields frozen;
        // What half a step of sources adds to the primitive fields, and how far the flow moves those in a quarter.
        Fields gains;
        Fields swings;
        // By group, over the density: the rate of diffusion and sources, and that of the sources alone.
        Fields other_rates;
        Fields source_rates;
    };

    bool is_local() const { return local_.substep != nullptr; }
    bool begins_step(Id cell) const { return !is_local() || local_.substep->begins(local_.substep->level_of(cell)); }
    bool is_predicted(Id cell) const { return !is_local() || local_.substep->level_of(cell) == local_.level; }
    bool is_advanced(Id cell) const { return !is_local() || local_.substep->pace_of(cell) == local_.level; }
    // What a local step adds to a cell's predicted state at its face with another cell, or with no_id.
    double local_shift(Id cell, Id other, int field) const;

    // The mesh's constructor adds its faces, and then calls start().
    void add_boundary(Id number, const BoundaryCondition& condition, Id behind, double behind_share,
                      double behind_fall = 0);
    void start();

    Arguments arguments(Id cell) const;
    // Notes a value that is not finite or lacks its sign.
    double checked(const CaseFormula& formula, double value, const Arguments& at);
    double sample(const CaseFormula& formula, const Point& place, Arguments at);

    bool is_nodal() const { return case_.mesh && case_.mesh->is_dual && !equation_.info.is_system; }
    bool diffuses(int field) const { return !diffusivity_formula(field).expression.is(0); }
    const CaseFormula& diffusivity_formula(int field) const { return equation_.diffusivities.data()[field]; }
    const Condition& condition_of(const Face& face, int field) const {
        return conditions_[face.boundary * field_count + field];
    }
    BoundarySetting setting_of(const Face& face, int first) const;

    // Returns use(policy), for the group that starts at field `first`.
    template <class Use>
    auto with_rules(const Face& face, int first, const Use& use) const {
        return equation_.info.is_system ? use(SystemRules(setting_of(face, first)))
                                        : use(ScalarRules(setting_of(face, first)));
    }

    bool copies_in(const Face& face, int field) const {
        return with_rules(face, field - field % group_size, [](const auto& rules) { return rules.copies_in(); });
    }

    const Case& case_;
    const Equation& equation_;
    Scheme scheme_;
    OneStep one_step_;
    std::unique_ptr<AnyLaw> law_;
    Sampler sampler_;
    double time_ = 0;
    List<Face> faces_;
    List<BoundaryFace> boundaries_;
    Fields q_;
    Fields cell_diffusivities_;
    Fields face_diffusivities_;
    // What the non-orthogonal correction adds to the rise of a field across a face.
    Fields skews_;
    // Under a tensor, for both cells of each face.
    List<FaceStates<Conormal>> conormals_;
    LocalSteps local_;

private:
    class FollowedFace;

    Index inflow_entry(const BoundaryFace& boundary, int field) const {
        return field_count + field * static_cast<Index>(case_.boundaries.size()) +
               (boundary.condition - case_.boundaries.data());
    }

    bool is_stale(Variables used) const { return !has_started_ || used.change_in_time(); }
    void refresh_conditions();
    void refresh_flow();
    void refresh_given();
    double boundary_diffusivity(const Face& face, int field);
    void refresh_cell_diffusivities();
    void refresh_face_diffusivities(int field);
    void refresh_source(Id cell, int field, Arguments at);
    void refresh_dependent();
    // Under local steps the flow and the diffusivities are those of the whole step's middle.
    void at_time_of_coefficients(const std::function<void()>& refresh);
    bool takes_predictions(Terms terms) const { return terms == Terms::convection || (is_local() && case_.is_split()); }
    // materials.cpp
    void refresh_conormals();
    void follow_fields();

    void interior_flux(Id number, int first, Terms terms, double* fluxes) const;
    void boundary_flux(Id number, int first, Terms terms, double* fluxes) const;
    void close_given_fluxes(Terms terms);
    void one_step_flux(Id number, int first, double* fluxes) const;
    // Takes from the densities what the flow along an axis carries off.
    void drain(int axis, double duration, Values& densities) const;
    double convective_rate(const Face& face, int first, bool from_right) const;

    // As in SweptCell.
    struct Sweep {
        double dt = 0;
        int axis = 0;
        Values before;
        Values after;
        Values dilution;
        Normal normal{};
    };

    Sweep sweep_;
    BoundaryMap crossings_;
    Values volumes_;
    Values density_;
    Fields sources_;
    // The conserved values of the fixed fields.
    Fields fixed_;
    // Of the last tendency: the states that its cell terms took, and the parts of those that wait.
    Fields term_states_;
    Fields deferred_;
    List<Condition> conditions_;
    // The values that the nodes of a dual mesh hold, by cell and field, and the entries of inflows that they count for.
    std::map<std::pair<Id, int>, double> held_;
    std::map<std::pair<Id, int>, Index> entries_of_held_;
    // For each patch that follows the fields: each field's inflow, and its slope.
    std::map<const BoundaryCondition*, std::vector<std::pair<Expression, Expression>>> inflows_;
    bool has_started_ = false;
    std::optional<FormulaFault> fault_;
};

std::unique_ptr<Space> make_box_space(const Case& description, const BoundaryMap& boundaries);
// `conserved` is the marcher's own.
std::unique_ptr<SteadyView> make_steady_view(const Case& description, Space& space, Fields& conserved);

}  // namespace fluxmarch::reference
