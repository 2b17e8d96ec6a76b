// From a file or a text to a Case. Everything here throws InputError.
#pragma once

#include "host/case/case.hpp"
#include "host/mesh/elements.hpp"
#include "host/support/embedded.hpp"
#include "host/support/words.hpp"

namespace fluxmarch {

struct CaseFile {
    // What the folder of results is called.
    std::string name;
    // What messages call it.
    std::string source;
    std::string text;
};

// A file, or else the shipped case of that name.
CaseFile find_case(const std::string& path_or_name);

Names names_of(const std::vector<EmbeddedCase>& cases);
CaseFile find_embedded(const std::string& name, const std::vector<EmbeddedCase>& cases, const std::string& noun);

// Each override is KEY=VALUE.
Case load_case(const CaseFile& file, const Names& overrides, Warnings& warnings, const Sorter& sort = sort_on_host);

}  // namespace fluxmarch
