#include "host/mesh/readers.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "host/mesh/foreign_formats.hpp"
#include "host/support/errors.hpp"
#include "host/support/free_memory.hpp"
#include "host/text/encoding.hpp"
#include "host/text/read_file.hpp"
#include "host/text/spelling.hpp"
#include "host/vtk/data_set.hpp"

namespace fluxmarch {
namespace {

[[noreturn]] void refuse(const Elements& elements, const std::string& message) {
    throw InputError({elements.source, 0, ""}, message);
}

// Points that were saved along with the cells may lie anywhere, so they are moved into the mesh.
void gather_idle_vertices(Elements& elements) {
    List<char> is_used = List<char>::filled(elements.vertices.count());
    for (const Id corner : elements.cells.corners) {
        is_used[corner] = 1;
    }
    for (Id vertex = 0; vertex < is_used.count(); ++vertex) {
        if (is_used[vertex] == 0) {
            elements.vertices[vertex] = elements.vertices[elements.cells.corners.front()];
        }
    }
}

void flatten_vertices(Elements& elements) {
    for (const Point& vertex : elements.vertices) {
        if (!(length(vertex) < 1e100)) {
            refuse(elements,
                   fmt::format("a node lies at {}. Give it a finite place under 1e100", point_text(vertex, 3)));
        }
    }
    const Box bounds = bounds_of(elements.vertices, 3);
    for (int axis = elements.dimension; axis < 3; ++axis) {
        if (bounds.upper[axis] - bounds.lower[axis] > 1e-8 * length(bounds.upper - bounds.lower)) {
            const std::string extent =
                fmt::format("{} runs from {:g} to {:g}", axis_name(axis), bounds.lower[axis], bounds.upper[axis]);
            refuse(elements,
                   elements.dimension == 1
                       ? fmt::format("the file holds only lines, and they do not lie along x ({}). If they bound a "
                                     "domain, add a Physical Surface for it, and mesh in 2-D",
                                     extent)
                       : fmt::format(
                             "the cells form a curved or tilted surface ({}). Put a 2-D mesh in a plane of constant z. "
                             "If the surface bounds a volume, add a Physical Volume for it, and mesh in 3-D",
                             extent));
        }
        for (Point& vertex : elements.vertices) {
            vertex[axis] = 0;
        }
    }
}

bool has_line(std::string_view text, std::string_view start) {
    for (std::size_t found = 0; (found = find_in_any_case(text, start, found)) != std::string_view::npos; ++found) {
        const std::size_t before = found > 0 ? text.find_last_not_of(" \t", found - 1) : std::string_view::npos;
        if (before == std::string_view::npos || text[before] == '\n') {
            return true;
        }
    }
    return false;
}

// A binary file has a 1 in binary right after its version.
bool is_binary_gmsh(std::string_view bytes) {
    const std::size_t mark = bytes.find("$MeshFormat");
    return mark != std::string_view::npos && bytes.substr(mark, 40).find('\0') != std::string_view::npos;
}

Elements read_any_format(std::string bytes, const std::string& source, Index zone) {
    const bool is_vtk = is_vtk_xml(bytes);
    const bool is_binary = is_binary_gmsh(bytes);
    const std::string opening = bytes.substr(0, 1 << 16);
    if (!is_binary && !is_vtk) {
        bytes = decode_text(std::move(bytes));
        if (!is_ascii(bytes)) {
            bytes = with_plain_signs(bytes);
        }
    }
    if (is_vtk || is_binary || has_line(bytes, "$MeshFormat")) {
        if (zone > 1) {
            throw InputError(
                {source, 0, ""},
                fmt::format("the file has no zone {}, since only an SU2 mesh has zones. Take mesh.zone out", zone));
        }
        return (is_vtk ? read_vtu : read_gmsh)(bytes, source);
    }
    if (!has_line(bytes, "NDIME")) {
        refuse_foreign_mesh(opening, source);
        throw InputError({source, 0, ""},
                         "this is no Gmsh, SU2 or VTK mesh: it has none of $MeshFormat, NDIME and <VTKFile>. Save it "
                         "in one of those formats");
    }
    return read_su2(bytes, source, zone);
}

}  // namespace

void flatten(Elements& elements) {
    gather_idle_vertices(elements);
    flatten_vertices(elements);
}

Elements read_elements(std::string bytes, const std::string& source, Index zone) {
    Elements elements = read_any_format(std::move(bytes), source, zone);
    if (elements.cells.count() == 0) {
        refuse(elements,
               "the file holds no cells. Mesh the geometry before it is saved, and put the domain in a physical group");
    }
    flatten(elements);
    return elements;
}

Elements read_mesh_file(const std::string& path, Index zone) {
    refuse_foam_folder(path);
    // Every corner takes some bytes of the file, and a prepared mesh some times as many.
    const auto limit = static_cast<std::size_t>(std::min(4 * most_corners, free_memory() / 4));
    return read_elements(read_file(path, limit, "a mesh, with the memory that is free,"), path, zone);
}

}  // namespace fluxmarch
