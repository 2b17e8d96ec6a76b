#include "host/output/vtk.hpp"

#include <fmt/format.h>

#include "host/march/field_blocks.hpp"
#include "host/output/whole_file.hpp"

namespace fluxmarch {
namespace {

std::string opening(const char* type) {
    return fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n",
        type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

std::string image_header(const Case& description, double time, std::uint64_t field_bytes) {
    const Box& box = description.box;
    const auto last_point = [&](int axis) { return axis < box.dimension ? box.cells[axis] : 0; };
    std::string arrays;
    std::uint64_t offset = 0;
    for (const std::string& field : description.fields) {
        arrays += fmt::format("        <DataArray type=\"Float64\" Name=\"{}\" format=\"appended\" offset=\"{}\"/>\n",
                              field, offset);
        offset += sizeof(field_bytes) + field_bytes;
    }
    return opening("ImageData") +
           fmt::format(R"(  <ImageData WholeExtent="{0}" Origin="{1}" Spacing="{2}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{3}</DataArray>
    </FieldData>
    <Piece Extent="{0}">
      <CellData Scalars="{4}">
{5}      </CellData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
_)",
                       fmt::format("0 {} 0 {} 0 {}", last_point(0), last_point(1), last_point(2)),
                       fmt::format("{} {} {}", box.lower[0], box.lower[1], box.lower[2]),
                       fmt::format("{} {} {}", box.width(0), box.width(1), box.width(2)), time,
                       description.fields.front(), arrays);
}

}  // namespace

void write_vtk_frame(const std::filesystem::path& path, const Case& description, Marcher& marcher, double time) {
    const Index cells = description.box.cell_count();
    const std::uint64_t field_bytes = static_cast<std::uint64_t>(cells) * sizeof(double);
    WholeFile file(path);
    file.write(image_header(description, time, field_bytes));
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        file.write(&field_bytes, sizeof(field_bytes));
        for_each_block(cells, [&](Index first, Index count) {
            const std::vector<double> values = read_cells(marcher, field, first, count);
            file.write(values.data(), values.size() * sizeof(double));
        });
    }
    file.write("\n  </AppendedData>\n</VTKFile>\n");
    file.finish();
}

void write_vtk_collection(const std::filesystem::path& path, const std::vector<FrameEntry>& frames) {
    std::string text = opening("Collection") + "  <Collection>\n";
    for (const FrameEntry& frame : frames) {
        text += fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", frame.time, frame.file);
    }
    write_whole_file(path, text + "  </Collection>\n</VTKFile>\n");
}

}  // namespace fluxmarch
