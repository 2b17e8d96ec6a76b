#pragma once

#include "host/case/case.hpp"
#include "host/support/archive.hpp"

// Data are known by their values, so their files may move.

namespace fluxmarch {

// The archive must have its clock.
void add_data_checksums(const Case& description, Archive& archive);

// Each is empty if there is nothing to say.
struct DataChanges {
    // Of values that the equation has already used.
    std::string obstacle;
    std::string others;
};

DataChanges changes_of_data(const Case& description, const Archive& archive);

}  // namespace fluxmarch
