// Which cases rkl2 can march.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

// The cause and the cure, or nothing.
inline std::string obstacle_to_legendre(const Case& description) {
    if (!description.equation.convects()) {
        return "";
    }
    if (!description.equation.diffuses()) {
        return "rkl2 lengthens the steps of diffusion, and this case has none. Use auto, or with muscl hancock";
    }
    if (description.scheme.convection != ConvectionKind::muscl) {
        return "rkl2 leaves the flow to hancock, which cannot take " + description.scheme_name +
               ". Use muscl, or another integrator such as auto";
    }
    return description.scheme.third_difference != 0 ? "with a flow rkl2 is of second order, and cannot carry " +
                                                          description.diffusion_name + ". Use central diffusion"
                                                    : "";
}

}  // namespace fluxmarch
