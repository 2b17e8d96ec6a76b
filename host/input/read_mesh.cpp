
#include <cmath>

#include <fmt/format.h>

#include "host/input/input_file.hpp"
#include "host/input/table_readers.hpp"
#include "host/mesh/box_elements.hpp"
#include "host/mesh/readers.hpp"
#include "host/support/embedded.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

// A file that is not there may be a shipped mesh.
Elements read_file_of(Section& section, const Reading& reading) {
    const Index zone = section.has("zone") ? reading.formulas.whole_number(*section.take("zone"), 1) : 0;
    if (const std::optional<std::string_view> text =
            take_shipped(section, reading.result, "meshes", shipped_meshes())) {
        return read_elements(std::string(*text), section.peek("file")->text, zone);
    }
    return read_mesh_file(take_input(section, reading.result, reading.warnings), zone);
}

Elements elements_of_box(bool splits, const Reading& reading) {
    const Box& box = reading.result.box;
    const double pieces = splits ? (box.dimension == 3 ? 6 : 2) : 1;
    const double cells = pieces * static_cast<double>(box.cell_count());
    const double corners = cells * (splits ? box.dimension + 1 : 1 << box.dimension);
    const double bytes = 70 * corners;
    if (corners > most_corners || bytes > free_memory()) {
        throw InputError(reading.result.cells_origin,
                         fmt::format("{} of an unstructured mesh have {} and need over {} of memory. The limit is {}, "
                                     "and {} is free. Use fewer cells",
                                     counted(cells, "cell"), counted(corners, "corner"), bytes_text(bytes),
                                     counted(most_corners, "corner"), bytes_text(free_memory())));
    }
    Elements elements = box_elements(box, splits);
    elements.source = reading.result.source;
    return elements;
}

bool read_splitting(Section& section, int dimension) {
    const int choice = section.choose("elements", {"boxes", "triangles", "tetrahedra"});
    if (choice != 0 && choice + 1 != dimension) {
        throw InputError(section.origin("elements"),
                         fmt::format("these elements need a {}-D mesh, and this one is {}-D. Leave the key out",
                                     choice + 1, dimension));
    }
    return choice != 0;
}

// The default is not written down, so that a checkpoint without the key has the same mesh.
void read_geometry(Section& section, const Reading& reading) {
    if (!section.has("geometry") || section.choose("geometry", {"planar", "axisymmetric"}) == 0) {
        return;
    }
    if (const int dimension = reading.result.box.dimension; dimension != 2) {
        throw InputError(
            section.origin("geometry"),
            fmt::format("an axisymmetric mesh is 2-D, with x along the axis and y the radius, and this one is {}-D. {}",
                        dimension,
                        dimension == 1 ? "Along a radius alone, give area = \"2*pi*x\"" : "Take this key out"));
    }
    reading.plan.axis_origin = section.origin("geometry");
}

// A mesher leaves round-off in the vertices on the axis.
void bring_to_axis(Elements& elements, const Origin& origin) {
    const Box bounds = bounds_of(elements.vertices, 2);
    const double round_off = 1e-12 * length(bounds.upper - bounds.lower);
    for (Point& vertex : elements.vertices) {
        vertex[1] = std::abs(vertex[1]) <= round_off ? 0 : vertex[1];
        if (vertex[1] < 0) {
            throw InputError(
                origin,
                fmt::format("the mesh {} the axis, which is y = 0: it has a vertex at {}. Mesh only the half above it",
                            bounds.upper[1] > round_off ? "crosses" : "lies below", point_text(vertex, 2)));
        }
    }
}

void move_vertices(const Value& mapping, Elements& elements, const Reading& reading) {
    std::vector<Expression> formulas;
    for (const Value& item : items_for_axes(mapping, elements.dimension)) {
        formulas.push_back(reading.formulas.expression(item, Depends::on_place));
    }
    for (Point& vertex : elements.vertices) {
        const Point old = vertex;
        for (int axis = 0; axis < elements.dimension; ++axis) {
            vertex[axis] = formulas.data()[axis]({old});
        }
        if (!(length(vertex) < 1e100)) {
            throw InputError(
                mapping.origin,
                "the formula " + complaint_about(false, Sign::any, " at " + point_text(old, elements.dimension)));
        }
    }
}

}  // namespace

void read_mesh(const Value& table, const Reading& reading) {
    Section section =
        reading.section(table, {"cells", "lower", "upper", "faces_x", "faces_y", "faces_z", "mapping", "elements",
                                "file", "scale", "control_volumes", "area", "geometry", "zone"});
    Box& box = reading.result.box;
    MeshPlan& plan = reading.plan;
    std::optional<Elements> elements;
    bool splits = false;
    if (section.has("file")) {
        elements = read_file_of(section, reading);
        box.dimension = elements->dimension;
        reading.result.has_fixed_cells = true;
        reading.result.cells_origin = section.origin("file");
        const double scale = reading.formulas.number(section.take_or("scale", "1"), Sign::positive);
        for (Point& vertex : elements->vertices) {
            vertex = scale * vertex;
            if (!(length(vertex) < 1e100)) {
                throw InputError(section.origin("scale"), "this takes the mesh beyond 1e100. Give a smaller scale");
            }
        }
        for (const std::string& warning : elements->warnings) {
            reading.warnings.add({elements->source, 0, ""}, warning);
        }
    } else {
        read_box(section, reading);
        splits = read_splitting(section, box.dimension);
    }
    plan.volumes = static_cast<ControlVolumes>(section.choose("control_volumes", {"cell", "median-dual", "voronoi"}));
    plan.volumes_origin = section.origin("control_volumes");
    if (plan.volumes != ControlVolumes::cell && box.dimension == 3) {
        throw InputError(plan.volumes_origin, "control volumes around vertices need a 1-D or 2-D mesh. Use \"cell\"");
    }
    if (box.dimension == 1) {
        plan.area =
            reading.formulas.formula(section.take_or("area", "1"), Depends::on_place, Sign::positive).expression;
        plan.area_origin = section.origin("area");
    }
    read_geometry(section, reading);
    const Value* const mapping = section.take("mapping");
    section.warn_of_idle_keys(fmt::format("with the other keys of this {}-D mesh", box.dimension), reading.warnings);
    if (!elements && (splits || mapping != nullptr || plan.volumes != ControlVolumes::cell || !plan.area.is(1) ||
                      plan.axis_origin || (plan.has_tensor && box.dimension > 1))) {
        elements = elements_of_box(splits, reading);
    }
    if (mapping != nullptr) {
        move_vertices(*mapping, *elements, reading);
    }
    if (plan.axis_origin) {
        bring_to_axis(*elements, *plan.axis_origin);
    }
    if (elements) {
        const Box bounds = bounds_of(elements->vertices, box.dimension);
        box = {box.dimension, box.cells, bounds.lower, bounds.upper};
        plan.connected = connect(std::move(*elements), reading.sort);
    }
}

}  // namespace fluxmarch
