#pragma once
// How a case differs from the one in a checkpoint.
#include "host/case/case.hpp"
#include "host/march/march.hpp"

namespace fluxmarch {

void add_case(const Case& description, Archive& archive);

// Throws InputError if the march cannot go on from the checkpoint `source`, and warns of changes that alter its
// course. Fills in what the restart may keep.
void review_changes(const Case& description, const std::string& source, Restart& restart, Warnings& warnings);

}  // namespace fluxmarch
