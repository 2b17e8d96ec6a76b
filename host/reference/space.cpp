// The fields, coefficients and boundary data.
#include "host/reference/space.hpp"

namespace fluxmarch::reference {

Space::Space(const Case& description, const BoundaryMap& map)
    : field_count(description.equation.field_count()),
      group_size(description.equation.group_size()),
      moving_fields(field_count - description.equation.info.fixed_fields),
      case_(description),
      equation_(description.equation),
      scheme_(description.scheme),
      one_step_(OneStep::of(scheme_, equation_.info.is_linear)),
      law_(make_any_law(description)),
      sampler_(description),
      q_(description.cell_count(), field_count),
      cell_diffusivities_(q_),
      crossings_{{}, {}, map.crossed_patches},
      volumes_(Values::filled(description.cell_count())),
      density_(volumes_),
      sources_(q_) {
    for (Index cell = 0; cell < cell_count(); ++cell) {
        volumes_[description.place_of(cell)] = description.volume(cell);
    }
}

void Space::add_boundary(Id number, const BoundaryCondition& condition, Id behind, double behind_share,
                         double behind_fall) {
    Face& face = faces_[number];
    face.boundary = boundaries_.count();
    boundaries_.push_back({number, &condition, behind, behind_share, behind_fall});
    for (const FieldBoundary& field : condition.fields) {
        conditions_.push_back({field.kind, face.area > 0 ? face.area / face.coupling : 1});
    }
}

void Space::start() {
    face_diffusivities_ = skews_ = Fields(faces_.count(), field_count);
    for (int field = 0; field < field_count; ++field) {
        const bool has_data = field < static_cast<int>(case_.initial_data.size());
        const Values means = has_data ? Values{} : cell_means(case_.initial.data()[field], 0);
        for (Id cell = 0; cell < cell_count(); ++cell) {
            q_[cell][field] = has_data ? case_.initial_data.data()[field](cell) : means[cell];
        }
    }
    fixed_ = equation_.info.fixed_fields > 0 ? q_ : Fields{};
    refresh_given();
    if (equation_.info.has_primitive_form) {
        // Not every state comes back as it was: dry land has no velocity.
        q_ = conserved_of(q_);
        for (Id cell = 0; cell < cell_count(); ++cell) {
            law_->to_primitive(q_[cell]);
        }
    }
    for (const auto& [node, value] : held_) {
        q_[node.first][node.second] = value;
    }
    refresh_dependent();
    has_started_ = true;
}

Fields Space::conserved_of(Fields q) const {
    for (Id cell = 0; cell < cell_count(); ++cell) {
        if (equation_.info.has_primitive_form) {
            law_->to_conserved(q[cell]);
        }
        for (int field = 0; field < field_count; ++field) {
            q[cell][field] = field < moving_fields ? q[cell][field] * density_[cell] : fixed_[cell][field];
        }
    }
    return q;
}

void Space::move_to(Fields& conserved, double time, Values& inflows, double source_duration) {
    time_ = time;
    refresh_given();
    for (const auto& [node, value] : held_) {
        const auto [cell, field] = node;
        const double held =
            density_[cell] * value + (source_duration > 0 ? source_duration * sources_[cell][field] : 0);
        for (const Index entry : {Index{field}, entries_of_held_.at(node)}) {
            inflows[entry] += (held - conserved[cell][field]) * volumes_[cell];
        }
        conserved[cell][field] = held;
    }
    for (Id cell = 0; cell < cell_count(); ++cell) {
        for (int field = 0; field < field_count; ++field) {
            q_[cell][field] = conserved[cell][field] / density_[cell];
        }
        if (equation_.info.has_primitive_form) {
            law_->to_primitive(q_[cell]);
        }
    }
    refresh_dependent();
}

Arguments Space::arguments(Id cell) const {
    Arguments at{{}, time_};
    std::copy_n(q_[cell], field_count, at.q.items.items);
    return at;
}

double Space::checked(const CaseFormula& formula, double value, const Arguments& at) {
    const bool lacks_sign =
        (formula.sign == Sign::positive && value <= 0) || (formula.sign == Sign::not_negative && value < 0);
    if (std::isfinite(value) && !lacks_sign) {
        return value;
    }
    // Once the march is under way, a bad q is not the formula's fault.
    if (has_started_ && formula.expression.variables().has(Op::q)) {
        return std::isfinite(value) ? 0 : value;
    }
    if (!fault_) {
        fault_ = {formula.id, std::isfinite(value), at.place, at.time};
    }
    return value;
}

double Space::sample(const CaseFormula& formula, const Point& place, Arguments at) {
    at.place = place;
    return checked(formula, formula.expression(at), at);
}

Values Space::cell_means(const CaseFormula& formula, double time) {
    Values means;
    Arguments at{{}, time};
    for (Id cell = 0; cell < cell_count(); ++cell) {
        means.push_back(checked(formula, sampler_.cell_mean(formula.expression, cell, at), at));
    }
    return means;
}

Fields Space::source_slopes() const {
    Fields slopes(cell_count(), field_count / group_size);
    for (int group = 0; group < slopes.count; ++group) {
        const Expression& slope = equation_.source_slopes.data()[group].expression;
        const bool is_constant = slope.is_constant();
        for (Id cell = 0; cell < cell_count(); ++cell) {
            if (is_constant) {
                slopes[cell][group] = slope.value();
            } else {
                Arguments at = source_arguments(cell);
                slopes[cell][group] = sampler_.source_mean(slope, cell, at);
            }
        }
    }
    return slopes;
}

BoundarySetting Space::setting_of(const Face& face, int first) const {
    // A face of no area is a wall, whatever its conditions.
    static const std::array<Condition, most_fields> walls{};
    const BoundaryFace& boundary = boundaries_[face.boundary];
    const Condition* const conditions = face.area > 0 ? &condition_of(face, first) : walls.data();
    const States cells{q_[face.left] + first, q_[boundary.behind] + first};
    const double rest = has_gravity() ? rest_change(face, false) : 0;
    const bool is_behind = has_gravity() && boundary.behind != face.left;
    return {*law_,
            equation_,
            scheme_,
            face.normal,
            conditions,
            cells.left,
            cells.right,
            boundary.behind_share,
            boundary.inner_flow,
            {rest, is_behind ? 2 * rest + law_->rest_change(cells.right, boundary.behind_fall) : rest}};
}

void Space::refresh_conditions() {
    std::map<std::pair<Id, int>, std::pair<double, int>> sums;
    Arguments at{{}, time_};
    for (Id number = 0; number < conditions_.count(); ++number) {
        const BoundaryFace& boundary = boundaries_[number / field_count];
        const FieldBoundary& given = boundary.condition->fields.data()[number % field_count];
        const Id cell = faces_[boundary.face].left;
        const bool is_held = is_nodal() && given.kind == BoundaryKind::dirichlet;
        const auto refresh = [&](const CaseFormula& formula, double& value) {
            if (is_stale(formula.expression.variables()) && !given.follows_fields()) {
                value = is_held ? sample(formula, sampler_.centre(cell), at)
                                : checked(formula, face_mean(formula.expression, boundary.face, at), at);
            }
        };
        refresh(given.value, conditions_[number].value);
        refresh(given.coefficient, conditions_[number].coefficient);
        if (is_held) {
            auto& [sum, count] = sums[{cell, number % field_count}];
            sum += conditions_[number].value;
            ++count;
            entries_of_held_.emplace(std::pair(cell, number % field_count),
                                     inflow_entry(boundary, number % field_count));
        }
    }
    for (const auto& [node, sum] : sums) {
        held_[node] = sum.first / sum.second;
    }
}

void Space::refresh_flow() {
    // It may fall to zero at a boundary, as a radius does on an axis.
    const CaseFormula outer_density{equation_.density.expression, Sign::not_negative, equation_.density.id};
    Arguments at{{}, time_};
    for (Id number = 0; number < faces_.count(); ++number) {
        Face& face = faces_[number];
        double velocity = equation_.stream_function && face.area > 0 ? stream_velocity(number) : 0;
        for (int axis = 0; axis < case_.box.dimension && !equation_.stream_function; ++axis) {
            if (const CaseFormula& component = equation_.velocity[axis]; face.normal.unit[axis] != 0) {
                velocity +=
                    face.normal.unit[axis] * checked(component, face_mean(component.expression, number, at), at);
            }
        }
        face.normal.flow = velocity * (face.right == no_id ? sample(outer_density, face_centre(number), at)
                                                           : (density_[face.left] + density_[face.right]) / 2);
    }
    for (BoundaryFace& boundary : boundaries_) {
        boundary.inner_flow = inner_flow(boundary);
    }
}

void Space::refresh_given() {
    const Variables of_density = equation_.density.expression.variables();
    for (Id cell = 0; is_stale(of_density) && cell < cell_count(); ++cell) {
        density_[cell] = sample(equation_.density, sampler_.centre(cell), {{}, time_});
    }
    refresh_conditions();
    const bool has_flow_of_step = is_local() && local_.substep->number > 0;
    if (equation_.info.flow != FlowKind::none && is_stale(equation_.flow_variables() | of_density) &&
        !has_flow_of_step) {
        at_time_of_coefficients([&] { refresh_flow(); });
    }
}

double Space::boundary_diffusivity(const Face& face, int field) {
    const double own = cell_diffusivities_[face.left][field];
    if (!condition_of(face, field).diffuses_from_value()) {
        return own;
    }
    Arguments at = arguments(face.left);
    at.place = sampler_.centre(face.left);
    for (int other = 0; other < field_count; ++other) {
        if (const Condition& condition = condition_of(face, other); condition.diffuses_from_value()) {
            at.q.items[other] = condition.value;
        }
    }
    const double at_value = diffusivity_formula(field).expression(at);
    if (condition_of(face, field).kind == BoundaryKind::dirichlet) {
        return (own + checked(diffusivity_formula(field), at_value, at)) / 2;
    }
    // A robin face lies near its cell's value once that conducts. Until then, this lets a dry cell be wetted.
    return std::isfinite(at_value) ? std::max(own, at_value / 16) : own;
}

void Space::refresh_cell_diffusivities() {
    for (int field = 0; field < field_count; ++field) {
        const CaseFormula& formula = diffusivity_formula(field);
        for (Id cell = 0; cell < cell_count() && is_stale(formula.expression.variables()); ++cell) {
            if (begins_step(cell)) {
                cell_diffusivities_[cell][field] = sample(formula, sampler_.centre(cell), arguments(cell));
            }
        }
    }
    if (!equation_.diffusivity_tensor.empty() && is_stale(variables_of(equation_.diffusivities))) {
        refresh_conormals();
    }
}

void Space::refresh_face_diffusivities(int field) {
    for (Id number = 0; number < faces_.count(); ++number) {
        const Face& face = faces_[number];
        double& mean = face_diffusivities_[number][field];
        if (face.right == no_id) {
            mean = conormals_.empty() ? boundary_diffusivity(face, field) : conormals_[number].left.across;
            conditions_[face.boundary * field_count + field].diffusivity = mean;
            continue;
        }
        const double left = conormals_.empty() ? cell_diffusivities_[face.left][field] : conormals_[number].left.across;
        const double right =
            conormals_.empty() ? cell_diffusivities_[face.right][field] : conormals_[number].right.across;
        if (scheme_.takes_arithmetic_mean || left == right) {
            mean = (left + right) / 2;
        } else {
            mean = left == 0 || right == 0 ? 0 : 1 / (face.share / left + (1 - face.share) / right);
        }
    }
}

void Space::unwatched(const std::function<void()>& work) {
    const std::optional<FormulaFault> earlier = fault_;
    work();
    fault_ = earlier;
}

void Space::refresh_source(Id cell, int field, Arguments at) {
    const CaseFormula& formula = equation_.sources.data()[field];
    if (is_stale(formula.expression.variables())) {
        sources_[cell][field] = checked(formula, sampler_.source_mean(formula.expression, cell, at), at);
    }
}

void Space::refresh_dependent() {
    at_time_of_coefficients([&] { refresh_cell_diffusivities(); });
    follow_fields();
    for (int field = 0; field < field_count; ++field) {
        if (is_stale(diffusivity_formula(field).expression.variables())) {
            at_time_of_coefficients([&] { refresh_face_diffusivities(field); });
        }
    }
    refresh_gradients();
    for (int field = 0; field < field_count && !is_local(); ++field) {
        const bool changes = is_stale(equation_.sources.data()[field].expression.variables());
        for (Id cell = 0; changes && cell < cell_count(); ++cell) {
            refresh_source(cell, field, source_arguments(cell));
        }
    }
}

}  // namespace fluxmarch::reference
