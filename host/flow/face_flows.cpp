#include "host/flow/face_flows.hpp"

#include <fmt/format.h>

#include "host/support/free_memory.hpp"

namespace fluxmarch {

bool FaceFlows::fit_into_memory(const Case& description) {
    constexpr double bytes_of_a_cell = 1500;
    const auto cells = static_cast<double>(description.cell_count());
    return 4 * cells < INT32_MAX && bytes_of_a_cell * cells <= free_memory();
}

FaceFlows::FaceFlows(const Case& description, const Origin& origin) {
    if (!fit_into_memory(description)) {
        throw InputError(origin, fmt::format("the {} that is free is too little for this on {}. Use fewer cells",
                                             bytes_text(free_memory()),
                                             counted(static_cast<double>(description.cell_count()), "cell")));
    }
    const Expression& density = description.equation.density.expression;
    for (Index cell = 0; cell < description.cell_count(); ++cell) {
        masses.push_back(density({description.stored_centre(cell)}));
    }
    for_each_face(description, [&](const CaseFace& face) {
        if (length(face.area) > 0) {
            faces.push_back(face);
            densities.push_back(face.right == no_id ? density({face.centre})
                                                    : (masses[face.left] + masses[face.right]) / 2);
            is_wall_.push_back(face.right == no_id && description.boundaries[face.patch].is_wall() ? 1 : 0);
        }
    });
    for (Id cell = 0; cell < masses.count(); ++cell) {
        masses[cell] *= description.stored_volume(cell);
    }
}

List<double> FaceFlows::sample(const Triple<Expression>& velocity, double time) const {
    List<double> flows = List<double>::filled(faces.count());
    Arguments at{{}, time};
    for (Id face = 0; face < faces.count(); ++face) {
        at.place = faces[face].centre;
        for (int axis = 0; axis < 3 && is_wall_[face] == 0; ++axis) {
            flows[face] +=
                faces[face].area[axis] != 0 ? densities[face] * faces[face].area[axis] * velocity[axis](at) : 0;
        }
    }
    return flows;
}

List<double> FaceFlows::net_outflows(const List<double>& flows) const {
    List<double> sums = List<double>::filled(masses.count());
    for (Id face = 0; face < faces.count(); ++face) {
        sums[faces[face].left] += flows[face];
        if (faces[face].right != no_id) {
            sums[faces[face].right] -= flows[face];
        }
    }
    return sums;
}

}  // namespace fluxmarch
