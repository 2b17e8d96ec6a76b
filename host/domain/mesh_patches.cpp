#include "host/domain/mesh_patches.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/domain/patches.hpp"
#include "host/mesh/seams.hpp"
#include "host/mesh/sides.hpp"

namespace fluxmarch {
namespace {

class BoundaryMapper {
public:
    BoundaryMapper(const Case& description, const ConnectedMesh& connected)
        : case_(description),
          connected_(connected),
          patches_(List<PatchNumber>::filled(connected.mesh.boundary_faces.count(), no_patch)) {}

    List<PatchNumber> run(Warnings& warnings) {
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (condition.where) {
                pick_faces(condition, patch);
            }
        });
        const List<PatchNumber> picked = patches_;
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (const BoundaryGroup* const group = condition.where ? nullptr : find_group(connected_, condition.name)) {
                claim_group(*group, patch, picked);
            }
        });
        // A periodic group brings its partner along, unless that has a condition of its own.
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (const BoundaryGroup* const partner = partner_of(connected_, condition)) {
                for (const Id boundary : partner->boundary_faces) {
                    patches_[boundary] = patches_[boundary] == no_patch ? patch : patches_[boundary];
                }
            }
        });
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (condition.name == BoundaryCondition::default_name && !condition.where) {
                std::replace(patches_.begin(), patches_.end(), no_patch, patch);
            }
        });
        if (!case_.boundaries.empty() && case_.boundaries.back().is_axis()) {
            claim_axis();
        }
        const auto is_periodic = [&](Id boundary) {
            return patches_[boundary] != no_patch && case_.boundaries[patches_[boundary]].is_periodic();
        };
        warn_of_seams(connected_, is_periodic, warnings);
        refuse_unassigned_faces();
        for_each_condition([&](const BoundaryCondition& condition, PatchNumber patch) {
            if (!condition.is_axis() && std::count(patches_.begin(), patches_.end(), patch) == 0) {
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

    void pick_faces(const BoundaryCondition& condition, PatchNumber patch) {
        const BoundaryGroup* const group = find_group(connected_, condition.name);
        const FaceMesh& mesh = connected_.mesh;
        for (Id entry = 0; entry < (group != nullptr ? group->boundary_faces : mesh.boundary_faces).count(); ++entry) {
            const Id boundary = group != nullptr ? group->boundary_faces[entry] : entry;
            pick_face(case_, patch, mesh.centre_of(mesh.boundary_faces[boundary]), patches_[boundary],
                      [&] { return connected_.describe_boundary_face(boundary); });
        }
    }

    void claim_group(const BoundaryGroup& group, PatchNumber patch, const List<PatchNumber>& picked) {
        for (const Id boundary : group.boundary_faces) {
            if (patches_[boundary] != picked[boundary]) {
                throw InputError(
                    case_.boundaries[patch].origin,
                    fmt::format(
                        "{} is also in the group of {}. Keep one of the two conditions, or pick faces with where",
                        connected_.describe_boundary_face(boundary), case_.boundaries[patches_[boundary]].origin.key));
            }
            patches_[boundary] = picked[boundary] == no_patch ? patch : picked[boundary];
        }
    }

    // Its faces have no area, so nothing but symmetry makes sense there.
    void claim_axis() {
        const FaceMesh& mesh = connected_.mesh;
        for (Id boundary = 0; boundary < patches_.count(); ++boundary) {
            PatchNumber& patch = patches_[boundary];
            if (mesh.centre_of(mesh.boundary_faces[boundary])[1] == 0 &&
                (patch == no_patch || !case_.boundaries[patch].has_only(BoundaryKind::symmetry))) {
                patch = static_cast<PatchNumber>(case_.boundaries.size() - 1);
            }
        }
    }

    void refuse_unassigned_faces() const {
        const auto first = std::find(patches_.begin(), patches_.end(), no_patch);
        if (first == patches_.end()) {
            return;
        }
        Names bare;
        Names all;
        for (const BoundaryGroup& group : connected_.groups) {
            if (std::any_of(group.boundary_faces.begin(), group.boundary_faces.end(),
                            [&](Id boundary) { return patches_[boundary] == no_patch; })) {
                bare.push_back(group.name);
            }
            if (!group.boundary_faces.empty()) {
                all.push_back(group.name);
            }
        }
        refuse_bare_faces(
            case_,
            bare.empty() ? Names{connected_.describe_boundary_face(static_cast<Id>(first - patches_.begin()))} : bare,
            all);
    }

    const Case& case_;
    const ConnectedMesh& connected_;
    List<PatchNumber> patches_;
};

}  // namespace

const BoundaryGroup* find_group(const ConnectedMesh& connected, const std::string& name) {
    for (const auto key : {&BoundaryGroup::name, &BoundaryGroup::number}) {
        for (const BoundaryGroup& group : connected.groups) {
            if (group.*key == name && !name.empty()) {
                return &group;
            }
        }
    }
    return nullptr;
}

const BoundaryGroup* partner_of(const ConnectedMesh& connected, const BoundaryCondition& condition) {
    if (!condition.is_periodic()) {
        return nullptr;
    }
    return find_group(connected, condition.partner.empty() && condition.side ? side_name(opposite_side(*condition.side))
                                                                             : condition.partner);
}

List<PatchNumber> map_boundary_faces(const Case& description, const ConnectedMesh& connected, Warnings& warnings) {
    return BoundaryMapper(description, connected).run(warnings);
}

}  // namespace fluxmarch
