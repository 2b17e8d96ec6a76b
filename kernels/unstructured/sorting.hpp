#pragma once

#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

// With Thrust, on this back end's device. Equal keys keep their order. Throws std::bad_alloc.
void sort_by_key(List<std::uint64_t>& keys, List<Id>& values);

}  // namespace fluxmarch
