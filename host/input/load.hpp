// From the text of a case to checked data. Throws InputError.
#pragma once

#include "host/case/case.hpp"
#include "host/input/case_file.hpp"
#include "host/mesh/elements.hpp"

namespace fluxmarch {

// Each override is KEY=VALUE. Several ranks leave a box's initial file unread, until each knows its own cells.
Case load_case(const CaseFile& file, const Names& overrides, Warnings& warnings, const Sorter& sort = sort_on_host,
               int ranks = 1);

// The same from a tree of values, whose origin names the file that it stands for.
Case read_case(const std::string& name, Value document, const Names& overrides, Warnings& warnings,
               const Sorter& sort = sort_on_host, int ranks = 1);

}  // namespace fluxmarch
