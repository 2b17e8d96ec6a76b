#include "host/domain/box_patches.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/domain/patches.hpp"
#include "host/mesh/sides.hpp"

namespace fluxmarch {
namespace {

class SideMapper {
public:
    explicit SideMapper(const Case& description)
        : case_(description),
          box_(description.box),
          patch_of_face_(static_cast<std::size_t>(2 * box_.line_count()), no_patch),
          has_faces_(description.boundaries.size()) {}

    BoundaryMap run(Warnings& warnings) {
        for (int side = 0; side < 2 * box_.dimension; ++side) {
            fill_side(side);
        }
        refuse_bare_sides();
        BoundaryMap map;
        bool has_boundaries = false;
        for (int axis = 0; axis < box_.dimension; ++axis) {
            map.periodic[axis] = is_periodic(axis);
            has_boundaries = has_boundaries || !map.periodic[axis];
        }
        for (std::size_t patch = 0; patch < has_faces_.size(); ++patch) {
            if (!has_faces_[patch]) {
                warn_of_no_faces(case_.boundaries[patch], warnings);
            }
        }
        if (has_boundaries) {
            map.patch_of_face = std::move(patch_of_face_);
        }
        return map;
    }

private:
    using Faces = std::vector<PatchNumber>::iterator;

    Faces begin(int side) {
        Index first = side % 2 * box_.line_count();
        for (int axis = 0; axis < side / 2; ++axis) {
            first += box_.line_count(axis);
        }
        return patch_of_face_.begin() + first;
    }

    Faces end(int side) { return begin(side) + box_.line_count(side / 2); }

    Point centre_of(int side, Faces face) {
        const int axis = side / 2;
        Box plane = box_;
        plane.cells[axis] = 1;
        Point centre = box_.centre(plane.cell_at(face - begin(side)));
        centre[axis] = side % 2 == 0 ? box_.lower[axis] : box_.upper[axis];
        return centre;
    }

    std::string describe(int side, Faces face) {
        return fmt::format("the face of {} at {}", side_name(side), point_text(centre_of(side, face), box_.dimension));
    }

    PatchNumber named(const std::string& name) const {
        for (std::size_t patch = 0; patch < case_.boundaries.size(); ++patch) {
            if (case_.boundaries[patch].name == name && !case_.boundaries[patch].where) {
                return static_cast<PatchNumber>(patch);
            }
        }
        return no_patch;
    }

    bool is_periodic_patch(PatchNumber patch) const {
        return patch != no_patch && case_.boundaries[patch].is_periodic();
    }

    // A periodic side brings its opposite along, unless that has a condition of its own.
    PatchNumber patch_of_side(int side) const {
        if (const PatchNumber own = named(side_name(side)); own != no_patch) {
            return own;
        }
        const PatchNumber opposite = named(side_name(opposite_side(side)));
        return is_periodic_patch(opposite) ? opposite : named(BoundaryCondition::default_name);
    }

    void fill_side(int side) {
        for (std::size_t patch = 0; patch < case_.boundaries.size(); ++patch) {
            const BoundaryCondition& condition = case_.boundaries[patch];
            if (condition.where && condition.side.value_or(side) == side) {
                pick_faces(side, static_cast<PatchNumber>(patch));
            }
        }
        const PatchNumber rest = patch_of_side(side);
        if (rest != no_patch && std::find(begin(side), end(side), no_patch) != end(side)) {
            std::replace(begin(side), end(side), no_patch, rest);
            has_faces_[rest] = true;
        }
    }

    void pick_faces(int side, PatchNumber patch) {
        for (auto face = begin(side), last = end(side); face != last; ++face) {
            if (pick_face(case_, patch, centre_of(side, face), *face, [&] { return describe(side, face); })) {
                has_faces_[patch] = true;
            }
        }
    }

    void refuse_bare_sides() {
        Names bare;
        for (int side = 0; side < 2 * box_.dimension; ++side) {
            const auto count = std::count(begin(side), end(side), no_patch);
            if (count > 0) {
                const bool is_whole = count == box_.line_count(side / 2);
                bare.push_back(is_whole ? side_name(side)
                                        : describe(side, std::find(begin(side), end(side), no_patch)));
            }
        }
        if (!bare.empty()) {
            refuse_bare_faces(case_, bare, side_names(box_.dimension));
        }
    }

    bool is_periodic(int axis) {
        const auto periodic = [&](PatchNumber patch) { return is_periodic_patch(patch); };
        PatchNumber periodic_patch = no_patch;
        for (const int side : {2 * axis, 2 * axis + 1}) {
            if (const auto face = std::find_if(begin(side), end(side), periodic); face != end(side)) {
                periodic_patch = *face;
            }
        }
        for (const int side : {2 * axis, 2 * axis + 1}) {
            const auto face = std::find_if_not(begin(side), end(side), periodic);
            if (periodic_patch != no_patch && face != end(side)) {
                throw InputError(
                    case_.boundaries[periodic_patch].origin,
                    fmt::format("this makes {} periodic, but {} has the condition of {}. Make all of {} and {} "
                                "periodic, or none",
                                axis_name(axis), describe(side, face), case_.boundaries[*face].origin.key,
                                side_name(2 * axis), side_name(2 * axis + 1)));
            }
        }
        return periodic_patch != no_patch;
    }

    const Case& case_;
    Box box_;
    std::vector<PatchNumber> patch_of_face_;
    std::vector<bool> has_faces_;
};

}  // namespace

BoundaryMap map_boundaries(const Case& description, Warnings& warnings) {
    return description.mesh ? BoundaryMap{{}, description.patch_of_boundary_face}
                            : SideMapper(description).run(warnings);
}

}  // namespace fluxmarch
