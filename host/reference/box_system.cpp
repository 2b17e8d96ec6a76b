// What the faces of a box see of a system.
#include "host/reference/box_space.hpp"
#include "kernels/numerics/equations/system.hpp"

namespace fluxmarch::reference {
namespace {

constexpr Index system_ghosts = 3;

// The values at the face before cell `position` of a row that has its ghost cells.
FieldValues at_face(const Case& description, const Line& line, const std::vector<FieldValues>& row, Index position,
                    bool from_left) {
    const UnevenSpacing<double> spacing = line.spacing_at(position);
    FieldValues values;
    for (int field = 0; field < static_cast<int>(description.fields.size()); ++field) {
        const auto cells = [&](int offset) { return row.data()[system_ghosts + position + offset].items[field]; };
        values.items[field] =
            face_value(description.scheme, from_left, cells, description.box.faces[line.axis] != nullptr, spacing);
    }
    return values;
}

// inside(depth) gives a cell, counted from the wall.
template <class Inside>
FieldValues ghost_of(const Case& description, const SystemFace& wall, const Inside& inside, Index layer) {
    if (wall.wall->kind == BoundaryKind::symmetry) {
        return beyond_wall(description, wall, inside(layer));
    }
    FieldValues ghost = inside(0);
    for (int field = 0; field < static_cast<int>(description.fields.size()); ++field) {
        const double to_wall = beyond_wall(description, wall, inside(0)).items[field] - inside(0).items[field];
        ghost.items[field] +=
            static_cast<double>(layer + 1) * minmod(inside(0).items[field] - inside(1).items[field], 2 * to_wall);
    }
    return ghost;
}

}  // namespace

std::vector<SystemFace> BoxSpace::system_faces() const {
    std::vector<SystemFace> faces;
    faces.reserve(static_cast<std::size_t>(case_.box.dimension) * cell_count() + lines_.size());
    for (const Line& line : lines_) {
        add_system_faces(line, faces);
    }
    return faces;
}

void BoxSpace::add_system_faces(const Line& line, std::vector<SystemFace>& faces) const {
    const auto count = static_cast<Index>(line.cells.size());
    const auto cell = [&](Index position) { return line.cells.data()[(position + system_ghosts * count) % count]; };
    Point normal{};
    normal[line.axis] = 1;
    const double area = case_.volume(static_cast<Index>(cell(0))) / line.widths.front();
    std::array<SystemFace, 2> walls{
        {{cell(0), cell(0), &line.sides.front(), -1.0 * normal, area, line.widths.front() / 2,
          line.diffusivity.front()},
         {cell(-1), cell(-1), &line.sides.back(), normal, area, line.widths.back() / 2, line.diffusivity.back()}}};
    std::vector<FieldValues> row;
    for (Index position = -system_ghosts; position < count + system_ghosts; ++position) {
        if (line.is_periodic() || (position >= 0 && position < count)) {
            row.push_back(fields_of(cell(position)));
            continue;
        }
        const SystemFace& wall = walls[position < 0 ? 0 : 1];
        const Index layer = position < 0 ? -1 - position : position - count;
        const auto inside = [&](Index depth) {
            return fields_of(cell(position < 0 ? std::min(depth, count - 1) : -1 - std::min(depth, count - 1)));
        };
        row.push_back(ghost_of(case_, wall, inside, layer));
    }
    for (Index position = line.is_periodic() ? 0 : 1; position < count; ++position) {
        faces.push_back({cell(position - 1), cell(position), nullptr, normal, area,
                         line.distance_across(static_cast<std::size_t>(position)), line.diffusivity.data()[position],
                         fields_of(cell(position - 1)), fields_of(cell(position)),
                         at_face(case_, line, row, position, true), at_face(case_, line, row, position, false)});
    }
    for (std::size_t end = 0; end < 2 && !line.is_periodic(); ++end) {
        walls[end].left_cell = fields_of(walls[end].left);
        walls[end].left_value = at_face(case_, line, row, end == 0 ? 0 : count, end == 1);
        faces.push_back(walls[end]);
    }
}

}  // namespace fluxmarch::reference
