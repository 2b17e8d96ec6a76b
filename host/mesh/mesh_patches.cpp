#include "host/mesh/mesh_patches.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/case/sides.hpp"
#include "host/mesh/patches.hpp"
#include "host/mesh/seams.hpp"

namespace fluxmarch {
namespace {

class WallMapper {
public:
    WallMapper(const Case& description, const ConnectedMesh& connected)
        : case_(description),
          connected_(connected),
          patches_(List<PatchNumber>::filled(connected.mesh.boundary_faces.count(), no_patch)) {}

    List<PatchNumber> run(Warnings& warnings) {
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (condition.where) {
                pick_walls(condition, patch);
            }
        });
        const List<PatchNumber> picked = patches_;
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (const WallGroup* const group = condition.where ? nullptr : find_group(connected_, condition.name)) {
                claim_group(*group, patch, picked);
            }
        });
        // A periodic group brings its partner along, unless that has a condition of its own.
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (const WallGroup* const partner = partner_of(connected_, condition)) {
                for (const Id wall : partner->walls) {
                    patches_[wall] = patches_[wall] == no_patch ? patch : patches_[wall];
                }
            }
        });
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (condition.name == BoundaryCondition::default_name && !condition.where) {
                std::replace(patches_.begin(), patches_.end(), no_patch, patch);
            }
        });
        const auto is_periodic = [&](Id wall) {
            return patches_[wall] != no_patch && case_.boundaries[patches_[wall]].kind == BoundaryKind::periodic;
        };
        warn_of_seams(connected_, is_periodic, warnings);
        refuse_bare_walls();
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (std::count(patches_.begin(), patches_.end(), patch) == 0) {
                warn_of_no_faces(condition, warnings);
            }
        });
        return patches_;
    }

private:
    template <class Visit>
    void for_each_condition(const Visit& visit) const {
        for (std::size_t patch = 0; patch < case_.boundaries.size(); ++patch) {
            visit(case_.boundaries[patch], static_cast<PatchNumber>(patch));
        }
    }

    void pick_walls(const BoundaryCondition& condition, PatchNumber patch) {
        const WallGroup* const group = find_group(connected_, condition.name);
        const FaceMesh& mesh = connected_.mesh;
        for (Id entry = 0; entry < (group != nullptr ? group->walls : mesh.boundary_faces).count(); ++entry) {
            const Id wall = group != nullptr ? group->walls[entry] : entry;
            pick_face(case_, patch, mesh.centre_of(mesh.boundary_faces[wall]), patches_[wall],
                      [&] { return connected_.describe_wall(wall); });
        }
    }

    void claim_group(const WallGroup& group, PatchNumber patch, const List<PatchNumber>& picked) {
        for (const Id wall : group.walls) {
            if (patches_[wall] != picked[wall]) {
                throw InputError(
                    case_.boundaries[patch].origin,
                    fmt::format(
                        "{} is also in the group of {}. Keep one of the two conditions, or pick faces with where",
                        connected_.describe_wall(wall), case_.boundaries[patches_[wall]].origin.key));
            }
            patches_[wall] = picked[wall] == no_patch ? patch : picked[wall];
        }
    }

    void refuse_bare_walls() const {
        const auto first = std::find(patches_.begin(), patches_.end(), no_patch);
        if (first == patches_.end()) {
            return;
        }
        Names bare;
        Names all;
        for (const WallGroup& group : connected_.groups) {
            if (std::any_of(group.walls.begin(), group.walls.end(),
                            [&](Id wall) { return patches_[wall] == no_patch; })) {
                bare.push_back(group.name);
            }
            if (!group.walls.empty()) {
                all.push_back(group.name);
            }
        }
        refuse_bare_faces(
            case_, bare.empty() ? Names{connected_.describe_wall(static_cast<Id>(first - patches_.begin()))} : bare,
            all);
    }

    const Case& case_;
    const ConnectedMesh& connected_;
    List<PatchNumber> patches_;
};

}  // namespace

const WallGroup* find_group(const ConnectedMesh& connected, const std::string& name) {
    for (const auto key : {&WallGroup::name, &WallGroup::number}) {
        for (const WallGroup& group : connected.groups) {
            if (group.*key == name && !name.empty()) {
                return &group;
            }
        }
    }
    return nullptr;
}

const WallGroup* partner_of(const ConnectedMesh& connected, const BoundaryCondition& condition) {
    if (condition.kind != BoundaryKind::periodic) {
        return nullptr;
    }
    return find_group(connected, condition.partner.empty() && condition.side ? side_name(opposite_side(*condition.side))
                                                                             : condition.partner);
}

List<PatchNumber> map_walls(const Case& description, const ConnectedMesh& connected, Warnings& warnings) {
    return WallMapper(description, connected).run(warnings);
}

}  // namespace fluxmarch
