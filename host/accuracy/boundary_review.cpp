#include "host/accuracy/boundary_review.hpp"

#include <utility>

#include <fmt/format.h>

#include "host/case/extents.hpp"
#include "host/domain/narrow_data.hpp"

namespace fluxmarch {
namespace {

// The faces that one condition holds.
class PatchFaces {
public:
    PatchFaces(const Case& description, const BoundaryMap& map, std::size_t patch) : case_(description) {
        for (std::size_t face = 0; face < map.patch_of_face.size(); ++face) {
            const auto number = static_cast<Index>(face);
            if (map.patch_of_face[face] == patch && (case_.mesh || !map.periodic[place_on_box(number).axis])) {
                faces_.push_back(number);
            }
        }
    }

    Index count() const { return static_cast<Index>(faces_.size()); }

    Piece piece(Index number) const {
        if (const FaceMesh* const mesh = case_.mesh.get()) {
            const Id face = mesh->boundary_faces[faces_.data()[number]];
            return pieces_of(mesh->face_shapes.kinds[face], mesh->face_shapes[face], mesh->vertices).front();
        }
        const PlaceOnBox place = place_on_box(faces_.data()[number]);
        Point far = place.corner + Point{{1, 1, 1}};
        far[place.axis] = place.corner[place.axis];
        return Piece::of_box(case_.box.point(place.corner), case_.box.point(far), case_.box.dimension);
    }

    // Of either sign. It is zero where a face has no area, as on an axis.
    Point normal(Index number) const {
        Point area{};
        if (case_.mesh) {
            area = case_.mesh->area_of(case_.mesh->boundary_faces[faces_.data()[number]]);
        } else {
            area[place_on_box(faces_.data()[number]).axis] = 1;
        }
        return length(area) > 0 ? (1 / length(area)) * area : area;
    }

private:
    // The lowest corner is counted in cells.
    struct PlaceOnBox {
        int axis;
        Point corner;
    };

    PlaceOnBox place_on_box(Index face) const {
        const Box& box = case_.box;
        Index line = face % box.line_count();
        PlaceOnBox place{0, {}};
        for (; line >= box.line_count(place.axis); ++place.axis) {
            line -= box.line_count(place.axis);
        }
        for (int axis = 0; axis < 3; ++axis) {
            const Index across = axis == place.axis ? 1 : box.cells[axis];
            place.corner[axis] = static_cast<double>(line % across);
            line /= across;
        }
        place.corner[place.axis] = face < box.line_count() ? 0 : static_cast<double>(box.cells[place.axis]);
        return place;
    }

    const Case& case_;
    std::vector<Index> faces_;
};

// As the march has it: the mean over the face.
double speed_through(const Case& description, const Piece& face, const Point& normal, double time) {
    if (const std::optional<CaseFormula>& psi = description.equation.stream_function) {
        const double rise = psi->expression({face.corners[1], time}) - psi->expression({face.corners[0], time});
        const double area =
            length(face.corners[1] - face.corners[0]) * description.girth(0.5 * (face.corners[0] + face.corners[1]));
        return area > 0 ? std::abs(rise) / area : 0;
    }
    const Nodes nodes = face.nodes(description.box.dimension);
    double flow = 0;
    for (const auto& [place, weight] : nodes) {
        flow += weight * dot(velocity_at(description, {place, time}), normal);
    }
    return std::abs(flow) / measure_of(nodes);
}

struct Crossing {
    double speed;
    Point place;
};

// Where the flow crosses fastest, if it does so at all.
std::optional<Crossing> find_crossing(const Case& description, const PatchFaces& faces) {
    constexpr Index most_faces = 2000;
    const Domain run = whole_domain(description, description.time.end.value_or(description.time.dt.value_or(0)));
    const int times = description.equation.flow_variables().has(Op::t) ? 7 : 1;
    double fastest = 0;
    // One time after another, since data may have to be read for each.
    for (int time = 0; time < times; ++time) {
        for (int sample = time; sample < 200; sample += times) {
            const double speed =
                length(velocity_at(description, {spread_point(run, sample).place, spread_point(run, time).time}));
            fastest = std::isfinite(speed) ? std::max(fastest, speed) : fastest;
        }
    }
    // The chords of a curved wall are crossed a little, and a straight wall along the flow not at all.
    double worst = (description.mesh || description.equation.flow_variables().has(Op::data) ? 0.02 : 1e-3) * fastest;
    std::optional<Point> place;
    for (int time = 0; time < times; ++time) {
        for (Index number = 0; number < faces.count(); number += divide_up(faces.count(), most_faces)) {
            const Piece face = faces.piece(number);
            const double speed = speed_through(description, face, faces.normal(number), spread_point(run, time).time);
            if (speed > worst) {
                worst = speed;
                place = face.nodes(description.box.dimension).front().first;
            }
        }
    }
    return place ? std::optional(Crossing{worst, *place}) : std::nullopt;
}

// The value at the face is found from diffusion alone.
void refuse_crossed_flux(const Case& description, const BoundaryCondition& condition, const PatchFaces& faces) {
    for (const FieldBoundary& field : condition.fields) {
        const std::optional<Crossing> crossing = field.kind == BoundaryKind::flux && field.follows_fields()
                                                     ? find_crossing(description, faces)
                                                     : std::nullopt;
        if (crossing) {
            throw InputError(description.origin_of(field.value),
                             fmt::format("a flux that depends on the fields needs a wall, and the flow crosses this "
                                         "boundary near {}. Use robin, or turn the flow along it",
                                         point_text(crossing->place, description.box.dimension)));
        }
    }
}

void review_symmetry(const Case& description, const BoundaryCondition& condition, const PatchFaces& faces,
                     Warnings& warnings) {
    if (const std::optional<Crossing> crossing = find_crossing(description, faces)) {
        const auto is_closed = [](const FieldBoundary& field) { return field.kind == BoundaryKind::symmetry; };
        const auto field = std::find_if(condition.fields.begin(), condition.fields.end(), is_closed);
        warnings.add(
            condition.origin,
            fmt::format("the flow crosses this symmetry boundary, at a speed of {:.3g} near {}. Nothing passes "
                        "there, so {} piles up or drains. Turn the flow along the boundary, or use outflow; "
                        "type = \"flux\" with value = 0 says that this is meant",
                        crossing->speed, point_text(crossing->place, description.box.dimension),
                        description.fields.data()[field - condition.fields.begin()]));
    }
}

}  // namespace

void review_boundaries(const Case& description, BoundaryMap& map, Warnings& warnings) {
    for (std::size_t patch = 0; patch < description.boundaries.size(); ++patch) {
        const BoundaryCondition& condition = description.boundaries[patch];
        // The correction lets nothing through a wall.
        if (description.equation.uncorrected_velocity && condition.is_wall()) {
            continue;
        }
        if (condition.follows_fields() && description.equation.info.flow != FlowKind::none) {
            refuse_crossed_flux(description, condition, PatchFaces(description, map, patch));
        }
        if (condition.has(BoundaryKind::symmetry) && description.equation.info.flow == FlowKind::velocity) {
            review_symmetry(description, condition, PatchFaces(description, map, patch), warnings);
        }
        if (description.is_split() && condition.has(BoundaryKind::flux) &&
            description.equation.info.flow != FlowKind::none &&
            find_crossing(description, PatchFaces(description, map, patch))) {
            map.crossed_patches.push_back(static_cast<PatchNumber>(patch));
        }
        int last_id = -1;
        for (const FieldBoundary& field : condition.fields) {
            const bool gives_flux = field.kind == BoundaryKind::flux || field.kind == BoundaryKind::neumann;
            if (gives_flux && field.value.expression.variables().has_coordinates() &&
                std::exchange(last_id, field.value.id) != field.value.id) {
                const PatchFaces faces(description, map, patch);
                const auto pieces = [&](Index face) { return std::vector{faces.piece(face)}; };
                warn_if_narrow(description, field.value, {description.box.dimension, {{faces.count(), 1, 1}}, pieces},
                               0.02, "Widen it, or use more cells along this boundary", warnings);
            }
        }
    }
}

}  // namespace fluxmarch
