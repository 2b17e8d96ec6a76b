// Arrays that a program hands over as the data of a case. All here throws InputError.
#pragma once

#include "host/case/case.hpp"
#include "host/data/table.hpp"

namespace fluxmarch {

// By their names under [data].
using GivenArrays = std::map<std::string, std::shared_ptr<const GivenArray>>;

// What the case calls its file, which a run writes beside case.toml.
inline std::string file_of_array(const std::string& name) { return "data-" + name + ".csv"; }

void add_arrays(Value& document, const GivenArrays& arrays);

void refuse_bad_numbers(const GivenArray& array, const Origin& origin);
// For an array that is to have a value for each cell.
void refuse_other_shape(const GivenArray& array, const Case& description, const Origin& origin,
                        const std::string& other_cure = "");

DataTable table_of(const GivenArray& array, const Origin& origin);

}  // namespace fluxmarch
