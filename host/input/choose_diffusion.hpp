// Chooses between central and bounded diffusion, which differ only where an unstructured mesh is not orthogonal.
#pragma once

#include "host/input/table_readers.hpp"

namespace fluxmarch {

// Whether `auto` stands for `bounded`. The case must have its mesh.
bool takes_bounded_diffusion_by_default(const Case& description);

// Settles `auto`, warns where `central` may overshoot, and refuses `bounded` where it cannot serve.
void choose_diffusion(const Reading& reading);

}  // namespace fluxmarch
