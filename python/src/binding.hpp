// What the parts of fluxmarch._core share. fluxmarch/_core.pyi lists what they define.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "host/input/load.hpp"
#include "host/run/end_state.hpp"
#include "python/src/watch.hpp"

namespace fluxmarch::python {

namespace nb = nanobind;

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using GivenNumbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

inline GivenArray array_of(const GivenNumbers& numbers) {
    return {{numbers.shape_ptr(), numbers.shape_ptr() + numbers.ndim()},
            {numbers.data(), numbers.data() + numbers.size()}};
}

// A flat NumPy array that owns the list.
template <class Number>
nb::ndarray<nb::numpy, Number> numpy_array(std::vector<Number> list) {
    auto* const owned = new std::vector<Number>(std::move(list));
    const nb::capsule owner(owned, [](void* kept) noexcept { delete static_cast<std::vector<Number>*>(kept); });
    return {owned->data(), {owned->size()}, owner};
}

// A case, where to run it, and where its files go.
struct Request {
    CaseFile file;
    Names overrides{};
    BackendRequest backend{};
    // Empty if nothing is to be written.
    std::filesystem::path folder{};

    std::shared_ptr<const Case> load(Warnings& warnings) const {
        return std::make_shared<const Case>(load_case(file, overrides, warnings, sorter_for(backend)));
    }
};

struct Cells {
    std::shared_ptr<const Case> description;
};

void define_cells(nb::module_& module);
void define_runs(nb::module_& module);
void define_studies(nb::module_& module);

}  // namespace fluxmarch::python
