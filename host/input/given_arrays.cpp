#include "host/input/given_arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/input/section.hpp"

namespace fluxmarch {
namespace {

std::string shape_text(const std::vector<Index>& shape) {
    return fmt::format("({}{})", fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
}

std::string index_text(const std::vector<Index>& shape, Index position) {
    std::vector<Index> index = shape;
    for (auto axis = index.rbegin(); axis != index.rend(); ++axis) {
        *axis = std::exchange(position, position / *axis) % *axis;
    }
    return fmt::format("[{}]", fmt::join(index, ", "));
}

}  // namespace

void add_arrays(Value& document, const GivenArrays& arrays) {
    for (const auto& [name, array] : arrays) {
        Value& table = table_in(table_in(document, "data"), name);
        table.origin = {"an array", 0, key_below("data", name)};
        // The case may have been saved from a run with an array of this name.
        Value* const earlier = table.find("file");
        Value& file = earlier != nullptr ? *earlier : table.items.emplace_back();
        file = Value::of_text(file_of_array(name));
        file.name = "file";
        file.origin = table.origin;
        file.array = array;
    }
}

void refuse_bad_numbers(const GivenArray& array, const Origin& origin) {
    if (array.values.empty()) {
        throw InputError(origin, "the array is empty. Give it values");
    }
    for (const auto& [list, subject] : {std::pair{&array.values, "it"},
                                        {&array.times, "its t"},
                                        {&array.coordinates.at(0), "its x"},
                                        {&array.coordinates.at(1), "its y"},
                                        {&array.coordinates.at(2), "its z"}}) {
        if (!list->empty() && list->size() != array.values.size()) {
            throw InputError(origin, fmt::format("{} has another length than its values. Give one for each", subject));
        }
        if (const auto bad =
                std::find_if_not(list->begin(), list->end(), [](double value) { return std::isfinite(value); });
            bad != list->end()) {
            throw InputError(origin, fmt::format("{} is {} at {}. Give finite numbers", subject,
                                                 std::isnan(*bad) ? "NaN" : "infinite",
                                                 index_text(array.shape, bad - list->begin())));
        }
    }
}

void refuse_other_shape(const GivenArray& array, const Case& description, const Origin& origin,
                        const std::string& other_cure) {
    if (const std::vector<Index> shape = description.array_shape(); array.shape != shape) {
        throw InputError(
            origin,
            fmt::format("it has the shape {}, and the mesh has {}. Give a value for each cell{}{}",
                        shape_text(array.shape), shape_text(shape),
                        shape.size() > 1 ? fmt::format(", indexed [{}y, x]", shape.size() > 2 ? "z, " : "") : "",
                        other_cure));
    }
}

DataTable table_of(const GivenArray& array, const Origin& origin) {
    refuse_bad_numbers(array, origin);
    const auto listed = [](const std::vector<double>& values) { return List<double>(values.begin(), values.end()); };
    return {origin.source + ": " + origin.key,
            listed(array.values),
            List<int>(array.values.size(), 0),
            listed(array.times),
            {{listed(array.coordinates[0]), listed(array.coordinates[1]), listed(array.coordinates[2])}}};
}

}  // namespace fluxmarch
