// Finds a case's text, in a file or among those that are built in. Everything here throws InputError.
#pragma once

#include "host/input/given_arrays.hpp"
#include "host/support/embedded.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

constexpr std::size_t largest_case = 16 << 20;

struct CaseFile {
    // What the folder of results is called.
    std::string name;
    // What messages call it.
    std::string source;
    std::string text;
    // They take the place of files under [data], after all overrides.
    GivenArrays arrays{};
};

// A file, or else the shipped case of that name.
CaseFile find_case(const std::string& path_or_name);

Names names_of(const std::vector<EmbeddedFile>& cases);
CaseFile find_embedded(const std::string& name, const std::vector<EmbeddedFile>& cases, const std::string& noun);

}  // namespace fluxmarch
