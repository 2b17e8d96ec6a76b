#include "host/convergence/levels.hpp"

#include <filesystem>
#include <numeric>

#include <fmt/format.h>

#include "host/case/value.hpp"
#include "host/input/variations.hpp"

namespace fluxmarch {
namespace {

std::string choice_of_mesh(const std::string& file) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(file, ignored)) {
        throw InputError(fmt::format("--meshes: there is no file {}. Give the paths of Gmsh or SU2 meshes", file));
    }
    return "mesh.file=" + toml_string(std::filesystem::absolute(file).string());
}

}  // namespace

double mean_width(const Case& description) {
    const Box& box = description.box;
    double volume = box.width(0) * box.width(1) * box.width(2);
    if (const FaceMesh* const mesh = description.mesh.get()) {
        // The volumes of a 1-D mesh include its cross-section.
        const double measure = box.dimension == 1 ? box.upper[0] - box.lower[0]
                                                  : std::accumulate(mesh->volumes.begin(), mesh->volumes.end(), 0.0);
        // A dual has half cells at its boundaries, and so more cells than the mesh that it is made from.
        volume =
            measure / static_cast<double>(description.has_fixed_cells ? description.cell_count() : box.cell_count());
    }
    return std::pow(volume, 1.0 / box.dimension);
}

std::vector<Case> make_levels(const Case& description, const Names& overrides, int count, const Names& meshes,
                              const Sorter& sort) {
    if (meshes.empty() && description.has_fixed_cells) {
        throw InputError(
            "this mesh comes from a file or a list of faces, so it cannot be refined. Give ever finer mesh files with "
            "--meshes A B C, or make the mesh from mesh.cells");
    }
    std::vector<Case> levels;
    const auto add = [&](const std::string& mesh, const char* option) {
        Names all = overrides;
        all.push_back(mesh);
        levels.push_back(varied(description, all, sort));
        levels.back().cells_origin = {option, 0, ""};
        levels.back().time.length_origin = description.time.length_origin;
        levels.back().time.step_origin = description.time.step_origin;
        levels.back().formula_origins.assign(levels.back().formula_origins.size(), {description.source, 0, ""});
    };
    for (const std::string& file : meshes) {
        add(choice_of_mesh(file), "--meshes");
    }
    for (int level = 0; level < count && meshes.empty(); ++level) {
        add(scaled_cells(description.box, std::ldexp(1, level)), "--levels");
    }
    std::stable_sort(levels.begin(), levels.end(),
                     [](const Case& a, const Case& b) { return a.cell_count() < b.cell_count(); });
    for (std::size_t level = 1; level < levels.size(); ++level) {
        if (mean_width(levels[level - 1]) < 1.05 * mean_width(levels[level])) {
            throw InputError(
                fmt::format("--meshes: the meshes of {} and {} cells are about as fine as each other, so "
                            "they show no order. Give ever finer meshes of one domain",
                            levels[level - 1].cell_count(), levels[level].cell_count()));
        }
        scale_given_step(levels[level], meshes.empty() ? std::ldexp(1, static_cast<int>(level))
                                                       : mean_width(levels.front()) / mean_width(levels[level]));
    }
    return levels;
}

}  // namespace fluxmarch
