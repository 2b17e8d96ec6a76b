// A box, as its lines of cells along each axis. A line's face at `position` lies before the cell at that position.
#include "host/reference/space.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch::reference {
namespace {

class BoxSpace final : public Space {
public:
    BoxSpace(const Case& description, const BoundaryMap& map)
        : Space(description, map), box_(description.box), periodic_(map.periodic) {
        faces_.reserve(static_cast<std::size_t>(box_.dimension * box_.cell_count() + box_.line_count()));
        places_.reserve(faces_.capacity());
        Id stride = 1;
        Index rows = 0;
        for (int axis = 0; axis < box_.dimension; ++axis) {
            const auto count = static_cast<Id>(box_.cells[axis]);
            for (Id position = 0; position <= (box_.faces[axis] ? count : 0); ++position) {
                const auto stretch = [&](Id cell, Id other) {
                    const double own = width(axis, position + cell);
                    return 2 * own / (own + width(axis, position + other));
                };
                spacings_[axis].push_back({{stretch(-1, -2), stretch(-1, 0)}, {stretch(0, 1), stretch(0, -1)}});
            }
            for (Id start = 0; start < cell_count(); ++start) {
                if (box_.cell_at(start)[axis] == 0) {
                    add_line({axis, count, start, stride, faces_.count(), rows + ghosts}, map);
                    rows += count + 2 * ghosts;
                }
            }
            stride *= count;
        }
        rows_ = Fields(rows, field_count);
        profiles_ = Values::filled(rows);
        rooms_ = Fields(boundaries_.count(), field_count);
        start();
    }

private:
    static constexpr Id ghosts = 3;

    struct Line {
        int axis;
        Id count;
        Id first_cell;
        Id stride;
        Id first_face;
        // Of its first cell in `rows_`.
        Index first_row;
    };

    struct Place {
        Id line;
        Id position;
    };

    // Past the ends, that of the periodic or the mirrored cell.
    Id folded(int axis, Id position) const {
        const auto count = static_cast<Id>(box_.cells[axis]);
        if (position >= 0 && position < count) {
            return position;
        }
        const Id mirrored = position < 0 ? -1 - position : 2 * count - 1 - position;
        return periodic_[axis] ? (position + ghosts * count) % count : std::clamp(mirrored, 0, count - 1);
    }

    double width(int axis, Id position) const { return box_.width(axis, folded(axis, position)); }
    // As in CellFaces, along the axis.
    double fall(int axis, Id position) const { return equation_.gravity[axis] * width(axis, position) / 2; }

    Id cell_of(const Line& line, Id position) const {
        return line.first_cell + folded(line.axis, position) * line.stride;
    }
    const Face& end_of(const Line& line, bool is_upper) const {
        return faces_[line.first_face + (is_upper ? line.count : 0)];
    }

    void add_line(const Line& line, const BoundaryMap& map) {
        const int axis = line.axis;
        const double area = volumes()[line.first_cell] / width(axis, 0);
        const Normal forward{identity<double>()[axis]};
        for (Id position = 0; position < line.count + (periodic_[axis] ? 0 : 1); ++position) {
            places_.push_back({lines_.count(), position});
            const double before = width(axis, position - 1);
            const double both = before + width(axis, position);
            const FaceStates<double> falls{fall(axis, position - 1), -fall(axis, position)};
            if (periodic_[axis] || (position > 0 && position < line.count)) {
                faces_.push_back({cell_of(line, position - 1), cell_of(line, position), forward, area, 2 * area / both,
                                  before / both, falls});
                continue;
            }
            const bool is_upper = position > 0;
            const Id behind = is_upper ? position - 2 : 1;
            const Index end = lines_.count() + (is_upper ? box_.line_count() : 0);
            faces_.push_back({cell_of(line, position),
                              no_id,
                              is_upper ? forward : forward.reversed(),
                              area,
                              2 * area / before,
                              1,
                              {is_upper ? falls.left : falls.right, 0}});
            add_boundary(faces_.count() - 1, case_.boundaries[map.patch_of_face.data()[end]], cell_of(line, behind),
                         2 * before / (before + width(axis, behind)), (is_upper ? 1 : -1) * fall(axis, behind));
        }
        lines_.push_back(line);
    }

    void add_pressure(double* state, double rise) const {
        if (has_gravity()) {
            state[equation_.info.pressure] += rise;
        }
    }

    // Takes from a line's pressures their rise at rest, from its first cell on.
    void level(const Line& line) {
        const auto rest = [&](Id position) {
            return law_->rest_change(q_[cell_of(line, position)], fall(line.axis, position));
        };
        double* const profile = &profiles_[line.first_row];
        for (Id position = 1; position < line.count + ghosts; ++position) {
            profile[position] = profile[position - 1] + rest(position - 1) + rest(position);
        }
        for (Id position = -1; position >= -ghosts; --position) {
            profile[position] = profile[position + 1] - rest(position + 1) - rest(position);
        }
        for (Id position = -ghosts; position < line.count + ghosts; ++position) {
            add_pressure(rows_[line.first_row + position], -profile[position]);
        }
    }

    void fill_ghost_cells() override {
        for (const Line& line : lines_) {
            for (Id position = -ghosts; position < line.count + ghosts; ++position) {
                const double* const cell = q_[cell_of(line, position)];
                for (int field = 0; field < field_count; ++field) {
                    rows_[line.first_row + position][field] = cell[field];
                }
            }
            if (has_gravity()) {
                level(line);
            }
        }
        for (const BoundaryFace& boundary : boundaries_) {
            const Face& face = faces_[boundary.face];
            const Place place = places_[boundary.face];
            const Line& line = lines_[place.line];
            const double at_face =
                has_gravity() ? profiles_[line.first_row + folded(line.axis, place.position)] + rest_change(face, false)
                              : 0;
            for (int first = 0; first < field_count; first += group_size) {
                with_rules(face, first, [&](const auto& rules) {
                    std::fill_n(rooms_[face.boundary] + first, group_size, rules.room());
                    for (int layer = 1; layer <= ghosts; ++layer) {
                        const Id position = place.position == 0 ? -layer : line.count - 1 + layer;
                        StateBuffer mirrored;
                        std::copy_n(rows_[line.first_row + folded(line.axis, position)] + first, group_size, mirrored);
                        add_pressure(mirrored, at_face);
                        rules.ghost(layer, mirrored, rows_[line.first_row + position] + first);
                        add_pressure(rows_[line.first_row + position], -at_face);
                    }
                });
            }
        }
    }

    FaceStencil stencil(Id face, int field) const override {
        const auto [number, position] = places_[face];
        const Line& line = lines_[number];
        const auto q = [&, row = line.first_row + position](int offset) { return rows_[row + offset][field]; };
        const auto room = [&](bool is_beside_end, bool is_upper) {
            return is_beside_end && !periodic_[line.axis] ? rooms_[end_of(line, is_upper).boundary][field] : HUGE_VAL;
        };
        return {{{{q(-3), q(-2), q(-1), q(0), q(1), q(2)}}},
                {room(position == 1, false), room(position == line.count - 1, true)},
                spacings_[line.axis][box_.faces[line.axis] ? position : 0]};
    }

    FaceStates<double> reconstruct(Id number, int field) const override {
        const FaceStencil around = stencil(number, field);
        const Face& face = faces_[number];
        return with_reconstruction<double>(scheme_, [&](auto method) {
            // A boundary has one side, and a linear law takes only the upwind one.
            const bool is_left =
                face.right == no_id ? places_[number].position > 0 : !equation_.info.is_linear || face.normal.flow >= 0;
            const double value = method.face_value(around.side(is_left));
            const bool has_two = face.right != no_id && !equation_.info.is_linear;
            return FaceStates<double>{value, has_two ? method.face_value(around.side(false)) : value};
        });
    }

    void reconstruct_in_frame(Id number, bool from_right, double* state) const override {
        const Face& face = faces_[number];
        const double* const cell = q_[from_right ? face.right : face.left];
        const bool is_left = face.right == no_id ? places_[number].position > 0 : !from_right;
        Array<StateBuffer, 5> differences;
        for (int field = 0; field < field_count; ++field) {
            const FaceStencil around = stencil(number, field);
            const auto q = around.side(is_left);
            state[field] =
                with_reconstruction<double>(scheme_, [&](auto method) { return method.face_value(q); }) - q(0);
            for (int offset = -2; offset <= 2; ++offset) {
                differences[2 + offset][field] = q(offset) - q(0);
            }
        }
        if (has_waves()) {
            for (double* const difference : differences.items) {
                law_->to_waves(difference, cell, face.normal);
            }
            for (int wave = 0; wave < field_count; ++wave) {
                state[wave] =
                    weno5_of<double>(scheme_).face_value([&](int offset) { return differences[2 + offset][wave]; });
            }
            law_->from_waves(state, cell, face.normal);
        }
        add_pressure(state, rest_change(face, from_right));
        std::transform(state, state + field_count, cell, state, std::plus<>());
    }

    int axis_of(Id face) const override { return lines_[places_[face].line].axis; }

    void predict(Id number, bool from_right, int first, double* state) const override {
        const Face& face = faces_[number];
        StateBuffer changes;
        FaceStates<double> differences{};
        for (int field = 0; field < group_size; ++field) {
            const FaceStencil around = stencil(number, first + field);
            const auto q = around.side(face.right == no_id ? places_[number].position > 0 : !from_right);
            changes[field] = one_step_.change_to_face(q);
            differences = {q.within_room(q(0) - q(-1)), q(1) - q(0)};
        }
        add_pressure(changes, has_gravity() ? rest_change(face, from_right) : 0);
        predict_along_axis(face, from_right, first, changes, differences, state);
    }

    // The mean of a cell's two states, or its own beside a boundary.
    Fields midway_states() const override {
        Fields states = q_;
        for (const Line& line : lines_) {
            const Id margin = periodic_[line.axis] ? 0 : 1;
            for (Id position = margin; position < line.count - margin && is_swept(line.first_face); ++position) {
                double* const state = states[cell_of(line, position)];
                StateBuffer upper;
                predict(line.first_face + position, true, 0, state);
                predict(line.first_face + (position + 1) % line.count, false, 0, upper);
                std::transform(state, state + field_count, upper, state,
                               [](double one, double other) { return (one + other) / 2; });
            }
        }
        return states;
    }

    bool is_first_order(Id face, int field) const override {
        const auto [number, position] = places_[face];
        const Line& line = lines_[number];
        return scheme_.anchors_inlets && !periodic_[line.axis] &&
               ((position == 1 && copies_in(end_of(line, false), field)) ||
                (position == line.count - 1 && copies_in(end_of(line, true), field)));
    }

    Region region_of(Id face) const {
        const Line& line = lines_[places_[face].line];
        Region region = sampler_.cell_region(line.first_cell);
        region.centre[line.axis] = places_[face].position;
        region.extends[line.axis] = false;
        return region;
    }

    Point face_centre(Id face) const override { return box_.point(region_of(face).centre); }

    double face_mean(const Expression& expression, Id face, Arguments& at) const override {
        return sampler_.region_mean(expression, region_of(face), at);
    }

    double stream_velocity(Id face) override {
        const int axis = lines_[places_[face].line].axis;
        const Point centre = region_of(face).centre;
        const auto psi = [&](double offset) {
            const Point corner = box_.point(centre + offset * identity<double>()[1 - axis]);
            return sample(*equation_.stream_function, corner, {{}, time_});
        };
        const double slope = (psi(0.5) - psi(-0.5)) / width(1 - axis, static_cast<Id>(centre[1 - axis]));
        return faces_[face].normal.unit[axis] * (axis == 0 ? slope : -slope);
    }

    double inner_flow(const BoundaryFace& boundary) const override {
        return faces_[boundary.face + (places_[boundary.face].position == 0 ? 1 : -1)].normal.flow;
    }

    const Box& box_;
    Triple<bool> periodic_;
    // In the order of the boundary map.
    List<Line> lines_;
    // Of each face.
    List<Place> places_;
    // By position, of which an even axis needs only one.
    Triple<List<UnevenSpacing<double>>> spacings_;
    // All lines, each with its ghost cells.
    Fields rows_;
    // Under gravity, what has been taken from their pressures.
    Values profiles_;
    Fields rooms_;
};

}  // namespace

std::unique_ptr<Space> make_box_space(const Case& description, const BoundaryMap& boundaries) {
    return std::make_unique<BoxSpace>(description, boundaries);
}

}  // namespace fluxmarch::reference
