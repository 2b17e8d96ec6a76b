#include "host/mesh/foreign_formats.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/open_input.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

struct ForeignFormat {
    const char* name;
    Names endings;
    // Words near the start of such a file.
    Names marks;
    // {0} is its path, {1} that without the ending, and {2} its name.
    const char* cure;
};

constexpr const char* by_meshio = "Convert it with: meshio convert {0} {1}.vtu";
constexpr const char* by_gmsh = "Convert it with: gmsh {0} -save -o {1}.msh";
constexpr const char* by_foam =
    "In its case's folder, convert it with: foamToVTK -overwrite. Then give the file internal.vtu that this writes";

const std::vector<ForeignFormat>& foreign_formats() {
    static const std::vector<ForeignFormat> formats{
        {"an OpenFOAM mesh", {".foam", ".openfoam"}, {"FoamFile"}, by_foam},
        {"a CGNS mesh",
         {".cgns"},
         {"CGNSLibraryVersion", "ADF Database Version"},
         "Gmsh from its own site or from pip reads that. Convert it with: gmsh {0} -save -o {1}.msh"},
        {"an Exodus mesh", {".e", ".exo", ".ex2", ".exii", ".g", ".gen"}, {"num_el_blk"}, by_meshio},
        {"an XDMF mesh", {".xdmf", ".xmf"}, {"<Xdmf"}, by_meshio},
        {"a legacy VTK file", {}, {"# vtk DataFile"}, by_meshio},
        {"a Medit mesh", {".mesh", ".meshb"}, {"MeshVersionFormatted"}, by_meshio},
        {"an Abaqus mesh", {".inp"}, {"*Heading", "\n*Node"}, by_meshio},
        {"a UNV mesh", {".unv"}, {"\n  2411"}, by_gmsh},
        {"a Fluent mesh",
         {".cas"},
         {"(10 (", "(10("},
         "Convert it with: meshio convert --input-format ansys {0} {1}.vtu. If that finds no cells, use OpenFOAM's "
         "fluentMeshToFoam and then foamToVTK"},
        {"an STL surface, which has no cells",
         {".stl"},
         {"facet normal"},
         "Fill it with: echo 'Merge \"{2}\"; Surface Loop(1) = Surface{{:}}; Volume(1) = {{1}};' > {1}-solid.geo && "
         "gmsh -3 {1}-solid.geo -o {1}.msh"},
        {"a Gmsh geometry (.geo), which has no cells yet",
         {".geo"},
         {"SetFactory(", "Point("},
         "Mesh it with: gmsh -3 {0} -o {1}.msh"}};
    return formats;
}

[[noreturn]] void refuse_as(const ForeignFormat& format, const std::string& path) {
    const std::string stem = std::filesystem::path(without_packing(path)).replace_extension().string();
    throw InputError({path, 0, ""}, fmt::format("this is {}. {}", format.name,
                                                fmt::format(fmt::runtime(format.cure), path, stem,
                                                            std::filesystem::path(path).filename().string())));
}

}  // namespace

void refuse_foreign_mesh(std::string_view opening, const std::string& path) {
    for (const ForeignFormat& format : foreign_formats()) {
        if (std::any_of(format.marks.begin(), format.marks.end(), [&](const std::string& mark) {
                return find_in_any_case(opening, mark) != std::string_view::npos;
            })) {
            refuse_as(format, path);
        }
    }
    const std::string ending = lower_case(std::filesystem::path(without_packing(path)).extension().string());
    for (const ForeignFormat& format : foreign_formats()) {
        if (std::count(format.endings.begin(), format.endings.end(), ending) > 0) {
            refuse_as(format, path);
        }
    }
}

void refuse_foam_folder(const std::string& path) {
    for (const char* sign : {"constant/polyMesh", "system/controlDict", "polyMesh", "owner", "owner.gz"}) {
        if (std::error_code ignored; std::filesystem::exists(std::filesystem::path(path) / sign, ignored)) {
            refuse_as(foreign_formats().front(), path);
        }
    }
}

}  // namespace fluxmarch
