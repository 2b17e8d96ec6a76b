#include "host/output/vtk.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "host/output/frame_arrays.hpp"
#include "host/output/vtk_parts.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {
namespace {

// VTK counts the points along an image's axis in 32 bits.
bool is_image(const Case& description) {
    const Box& box = description.box;
    return !description.mesh && !box.is_stretched() && std::max({box.whole(0), box.whole(1), box.whole(2)}) < INT32_MAX;
}

std::string components_attribute(int components) {
    return components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : "";
}

std::uint64_t array_bytes(const Case& description, const FrameArray& array) {
    return static_cast<std::uint64_t>(description.cell_count() * array.components) * sizeof(double);
}

std::string extent_of(const Block& cells, int dimension) {
    const auto along = [&](int axis) {
        return fmt::format("{} {}", cells.begin[axis], axis < dimension ? cells.end[axis] : 0);
    };
    return fmt::format("{} {} {}", along(0), along(1), along(2));
}

std::string extent_of(const Box& box) { return extent_of(box.cells_in_whole(), box.dimension); }

std::string image_geometry(const Box& box) {
    return fmt::format(R"(WholeExtent="{}" Origin="{} {} {}" Spacing="{} {} {}")", extent_of(box), box.lower[0],
                       box.lower[1], box.lower[2], box.width(0), box.width(1), box.width(2));
}

void write_image(WholeFile& file, const Case& description, Marcher& marcher, double time) {
    const std::string extent = extent_of(description.box);
    file.write(vtk_opening("ImageData") + fmt::format("  <ImageData {}>\n", image_geometry(description.box)) +
               vtk_time(time) + fmt::format("    <Piece Extent=\"{}\">\n", extent) +
               AppendedArrays().declare_fields(description) + "    </Piece>\n  </ImageData>\n" + appended_opening);
    append_fields(file, description, marcher, time);
}

}  // namespace

std::string vtk_opening(const char* type) {
    return fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n",
        type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

std::string vtk_time(double time) {
    return fmt::format(R"(    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{}</DataArray>
    </FieldData>
)",
                       time);
}

std::string AppendedArrays::declare(const char* type, const std::string& name, std::uint64_t bytes, int components) {
    return fmt::format("        <DataArray type=\"{}\" Name=\"{}\"{} format=\"appended\" offset=\"{}\"/>\n", type, name,
                       components_attribute(components), std::exchange(offset_, offset_ + sizeof(bytes) + bytes));
}

std::string AppendedArrays::declare_fields(const Case& description) {
    std::string text = fmt::format("      <CellData Scalars=\"{}\">\n", description.fields.front());
    for (const FrameArray& array : frame_arrays(description)) {
        text += declare("Float64", array.name, array_bytes(description, array), array.components);
    }
    return text + "      </CellData>\n";
}

void append_fields(WholeFile& file, const Case& description, Marcher& marcher, double time) {
    for (const FrameArray& array : frame_arrays(description)) {
        const std::uint64_t bytes = array_bytes(description, array);
        file.write(&bytes, sizeof(bytes));
        for_each_block(description.cell_count(), [&](Index first, Index count) {
            const std::vector<double> values = array.read(marcher, time, first, count);
            file.write(values.data(), values.size() * sizeof(double));
        });
    }
    file.write("\n  </AppendedData>\n</VTKFile>\n");
}

const char* vtk_extension(const Case& description) { return is_image(description) ? "vti" : "vtu"; }

void write_vtk_frame(WholeFile& file, const Case& description, Marcher& marcher, double time) {
    (is_image(description) ? write_image : write_vtu)(file, description, marcher, time);
}

void write_vtk_pieces(WholeFile& file, const Case& description, const std::vector<VtkPiece>& pieces) {
    const bool has_extents = is_image(description);
    const char* const type = has_extents ? "PImageData" : "PUnstructuredGrid";
    std::string text = vtk_opening(type) + fmt::format("  <{} {}GhostLevel=\"0\">\n", type,
                                                       has_extents ? image_geometry(description.box) + " " : "");
    text += has_extents ? ""
                        : "    <PPoints>\n      <PDataArray type=\"Float64\" Name=\"Points\" "
                          "NumberOfComponents=\"3\"/>\n    </PPoints>\n";
    text += fmt::format("    <PCellData Scalars=\"{}\">\n", description.fields.front());
    for (const FrameArray& array : frame_arrays(description)) {
        text += fmt::format("      <PDataArray type=\"Float64\" Name=\"{}\"{}/>\n", array.name,
                            components_attribute(array.components));
    }
    text += "    </PCellData>\n";
    for (const VtkPiece& piece : pieces) {
        const std::string extent = fmt::format("Extent=\"{}\" ", extent_of(piece.cells, description.box.dimension));
        text += fmt::format("    <Piece {}Source=\"{}\"/>\n", has_extents ? extent : "", piece.file);
    }
    file.write(text + fmt::format("  </{}>\n</VTKFile>\n", type));
}

void write_vtk_collection(WholeFile& file, const std::vector<FrameEntry>& frames) {
    std::string text = vtk_opening("Collection") + "  <Collection>\n";
    for (const FrameEntry& frame : frames) {
        if (!frame.file.empty()) {
            text += fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", frame.time, frame.file);
        }
    }
    file.write(text + "  </Collection>\n</VTKFile>\n");
}

}  // namespace fluxmarch
