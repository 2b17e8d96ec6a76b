#include "host/input/choose_diffusion.hpp"

#include <fmt/format.h>

namespace fluxmarch {
namespace {

bool diffusivity_varies(const Equation& equation) {
    return !variables_of(equation.diffusivities).within(Variables::only(Op::t));
}

// Only then is the central flux other than one between two cells. On the dual of obtuse triangles it is between two
// cells, but may run uphill.
bool needs_correction(const FaceMesh& mesh, double angle = 1e-13) {
    return !is_orthogonal(mesh, angle) ||
           std::any_of(mesh.couplings.begin(), mesh.couplings.end(), [&](double weight) { return weight < -angle; });
}

bool carries_bounded_diffusion(const Case& description) {
    return !description.mesh->is_dual && !description.equation.info.is_system;
}

}  // namespace

bool takes_bounded_diffusion_by_default(const Case& description) {
    return !description.equation.diffusivity_tensor.empty() ||
           (description.mesh && diffusivity_varies(description.equation) && carries_bounded_diffusion(description) &&
            needs_correction(*description.mesh));
}

void choose_diffusion(const Reading& reading) {
    Case& result = reading.result;
    const std::optional<bool> wants_bounded = reading.plan.wants_bounded_diffusion;
    const Origin& origin = reading.plan.diffusion_origin;
    const bool is_carried = carries_bounded_diffusion(result);
    const bool is_system = result.equation.info.is_system;
    const char* const obstacle = is_system ? "a system" : "control volumes around vertices";
    const char* const cure = is_system ? "Use an orthogonal mesh" : "Set mesh.control_volumes to \"cell\"";
    if (!result.equation.diffusivity_tensor.empty()) {
        if (!is_carried) {
            throw InputError(result.origin_of(result.equation.diffusivities.front()),
                             fmt::format("a tensor needs bounded diffusion, which cannot serve {}. {}", obstacle,
                                         is_system ? "Give diffusivity" : cure));
        }
        if (wants_bounded == false) {
            throw InputError(origin,
                             "a diffusivity_tensor needs bounded diffusion. Use bounded, or leave this key out");
        }
        result.scheme.limits_skew = true;
        result.diffusion_name = "bounded";
        return;
    }
    // Mesh generators leave angles that are not quite right, and these do no harm.
    constexpr double visible_angle = 1e-6;
    if (wants_bounded == true && !is_carried && needs_correction(*result.mesh, visible_angle)) {
        throw InputError(origin, fmt::format("bounded diffusion cannot serve {} on a mesh that is not orthogonal. {}, "
                                             "or use central",
                                             obstacle, cure));
    }
    if (wants_bounded ? *wants_bounded && is_carried && needs_correction(*result.mesh)
                      : takes_bounded_diffusion_by_default(result)) {
        result.scheme.limits_skew = true;
        result.diffusion_name = "bounded";
    } else if (diffusivity_varies(result.equation) && needs_correction(*result.mesh, visible_angle)) {
        const std::string risk =
            "central diffusion may overshoot by far, since the diffusivity varies and the mesh is not orthogonal";
        reading.warnings.add(origin, is_carried
                                         ? risk + ". bounded does not"
                                         : fmt::format("{}, and bounded cannot serve {}. {}", risk, obstacle, cure));
    }
}

}  // namespace fluxmarch
