#pragma once
// How the plain records of a march lie in a checkpoint. The names are part of its format.
#include "host/stepping/history.hpp"
#include "host/stepping/stepper.hpp"
#include "host/support/archive.hpp"

namespace fluxmarch {

void keep(Archive& archive, const std::string& name, std::vector<FieldStatistics>& fields);
void keep(Archive& archive, Clock& clock);
void keep(Archive& archive, RestartState& restart);

}  // namespace fluxmarch
