#include "host/vtk/data_set.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "host/support/free_memory.hpp"
#include "host/text/encoding.hpp"
#include "host/text/read_file.hpp"
#include "host/vtk/document.hpp"
#include "kernels/numerics/maths/vectors.hpp"

namespace fluxmarch {
namespace {

std::string path_beside(const std::string& path, std::string name) {
    std::replace(name.begin(), name.end(), '\\', '/');
    return (std::filesystem::path(path).parent_path() / name).string();
}

class PieceJoiner {
public:
    explicit PieceJoiner(const ArrayFilter& is_wanted) : is_wanted_(is_wanted) {}

    VtkDataSet read(const VtkDocument& file) {
        const std::string type = file.type();
        const bool is_in_files = type == "PUnstructuredGrid" || type == "PImageData" || type == "PRectilinearGrid";
        type_ = type.substr(is_in_files ? 1 : 0);
        if (type_ != "UnstructuredGrid" && type_ != "ImageData" && type_ != "RectilinearGrid") {
            file.fail(
                fmt::format("this VTK file is of the type {}. In ParaView apply Merge Blocks or Append Datasets, and "
                            "save it as .vtu",
                            in_quotes(type)));
        }
        if (type_ != "UnstructuredGrid") {
            lay_out_grid(file);
        }
        for (const pugi::xml_node& piece : file.body().children("Piece")) {
            is_in_files ? add_file(path_beside(file.source(), piece.attribute("Source").value()))
                        : add_piece(file, piece);
        }
        return std::move(result_);
    }

private:
    // In points.
    static Block extent_in(const VtkDocument& file, const pugi::xml_node& node, const char* attribute) {
        const List<double> ends = file.numbers_in(node, attribute, 6);
        if (!std::all_of(ends.begin(), ends.end(), [](double end) { return std::abs(end) < INT32_MAX; })) {
            file.fail_in(node, "has an extent that is too large");
        }
        Block extent;
        for (int axis = 0; axis < 3; ++axis) {
            extent.begin[axis] = static_cast<Index>(ends[Index{2} * axis]);
            extent.end[axis] = static_cast<Index>(ends[Index{2} * axis + 1]) + 1;
        }
        return extent;
    }

    Block cells_of(Block points) const {
        for (int axis = 0; axis < 3; ++axis) {
            points.end[axis] -= whole_.extent()[axis] > 1 ? 1 : 0;
        }
        return points;
    }

    static void refuse_beyond_memory(const VtkDocument& file, double values) {
        if (values >= INT32_MAX || (values > 1000 && 32 * values > free_memory())) {
            file.fail(fmt::format("its grid has {}, which is too many for this machine. Save a coarser one",
                                  counted(values, "value")));
        }
    }

    void lay_out_grid(const VtkDocument& file) {
        const pugi::xml_node body = file.body();
        whole_ = extent_in(file, body, "WholeExtent");
        const Triple<Index> size = whole_.extent();
        refuse_beyond_memory(
            file, static_cast<double>(size[0]) * static_cast<double>(size[1]) * static_cast<double>(size[2]));
        if (whole_.is_empty()) {
            file.fail("its grid has no points. Save it again");
        }
        if (!body.attribute("Direction").empty() &&
            file.numbers_in(body, "Direction", 9) != List<double>{1, 0, 0, 0, 1, 0, 0, 0, 1}) {
            file.fail("this image is turned against the axes. In ParaView apply Append Datasets, and save it as .vtu");
        }
        const bool is_image = type_ == "ImageData";
        const List<double> origin = is_image ? file.numbers_in(body, "Origin", 3) : List<double>::filled(3, NAN);
        const List<double> spacing = is_image ? file.numbers_in(body, "Spacing", 3) : origin;
        for (int axis = 0; axis < 3; ++axis) {
            for (Index point = whole_.begin[axis]; point < whole_.end[axis]; ++point) {
                result_.axes[axis].push_back(origin[axis] + static_cast<double>(point) * spacing[axis]);
            }
        }
    }

    void add_file(const std::string& path) {
        const std::string bytes = read_vtk_bytes(path);
        const VtkDocument file(bytes, path);
        if (file.type() != type_) {
            file.fail(fmt::format("this piece is no {}, as the file that lists it is. Save them again", type_));
        }
        for (const pugi::xml_node& piece : file.body().children("Piece")) {
            add_piece(file, piece);
        }
    }

    void add_piece(const VtkDocument& file, const pugi::xml_node& piece) {
        Block points = Block::row(result_.points.count(), result_.points.count());
        Block cells = Block::row(result_.cell_types.count(), result_.cell_types.count());
        if (result_.is_grid()) {
            points = extent_in(file, piece, "Extent");
            cells = cells_of(points);
            add_coordinates(file, piece, points);
        } else {
            add_cells(file, piece);
            points.end[0] = result_.points.count();
            cells.end[0] = result_.cell_types.count();
        }
        for (const bool is_of_cells : {true, false}) {
            const Block& own = is_of_cells ? cells : points;
            const Block all =
                !result_.is_grid() ? Block::row(0, own.end[0]) : (is_of_cells ? cells_of(whole_) : whole_);
            for (const pugi::xml_node& array :
                 piece.child(is_of_cells ? "CellData" : "PointData").children("DataArray")) {
                add_array(file, array, is_of_cells, own, all);
            }
        }
    }

    void add_coordinates(const VtkDocument& file, const pugi::xml_node& piece, const Block& points) {
        pugi::xml_node array = piece.child("Coordinates").child("DataArray");
        for (int axis = 0; axis < 3 && !points.is_empty(); ++axis, array = array.next_sibling("DataArray")) {
            if (points.begin[axis] < whole_.begin[axis] || points.end[axis] > whole_.end[axis]) {
                file.fail_in(piece, "lies outside the whole extent");
            }
            if (type_ == "RectilinearGrid") {
                const List<double> places = file.numbers(array, static_cast<double>(points.extent()[axis]));
                std::copy(places.begin(), places.end(), &result_.axes[axis][points.begin[axis] - whole_.begin[axis]]);
            }
        }
    }

    void add_cells(const VtkDocument& file, const pugi::xml_node& piece) {
        const auto points = static_cast<double>(file.count_in(piece, "NumberOfPoints"));
        const auto cells = static_cast<double>(file.count_in(piece, "NumberOfCells"));
        if (cells == 0) {
            result_.points.resize(
                result_.points.size() +
                (points > 0 ? file.numbers(piece.child("Points").child("DataArray"), 3 * points).size() / 3 : 0));
            return;
        }
        const Id first_point = result_.points.count();
        const List<double> coordinates = file.numbers(piece.child("Points").child("DataArray"), 3 * points);
        for (Index first = 0; first < coordinates.count(); first += 3) {
            result_.points.push_back({{coordinates[first], coordinates[first + 1], coordinates[first + 2]}});
        }
        const auto named = [&](const char* name) {
            return piece.child("Cells").find_child_by_attribute("DataArray", "Name", name);
        };
        const List<double> ends = file.numbers(named("offsets"), cells);
        const Id first_corner = result_.corners.count();
        for (const double point : file.numbers(named("connectivity"), ends.back())) {
            if (!(point >= 0 && point < points)) {
                file.fail_in(named("connectivity"), fmt::format("uses point {:g}, and there are {}", point, points));
            }
            result_.corners.push_back(first_point + static_cast<Id>(point));
        }
        for (const double end : ends) {
            if (!(end <= ends.back() && first_corner + end >= result_.first_corner.back())) {
                file.fail_in(named("offsets"), "does not rise");
            }
            result_.first_corner.push_back(first_corner + static_cast<Id>(end));
        }
        for (const double type : file.numbers(named("types"), cells)) {
            result_.cell_types.push_back(type >= 0 && type < 256 ? static_cast<int>(type) : -1);
        }
    }

    // Where no piece gives a value, it stays NaN.
    void add_array(const VtkDocument& file, const pugi::xml_node& node, bool is_of_cells, const Block& own,
                   const Block& all) {
        const Index components = file.count_in(node, "NumberOfComponents", 1);
        const VtkArray found{node.attribute("Name").value(), is_of_cells,
                             std::string_view(node.attribute("type").value()).find("Int") != std::string_view::npos,
                             static_cast<int>(clamp<Index>(components, 1, 1000))};
        std::vector<VtkArray>& arrays = result_.arrays;
        const auto known = std::find_if(arrays.begin(), arrays.end(), [&](const VtkArray& other) {
            return other.name == found.name && other.is_of_cells == is_of_cells && other.components == found.components;
        });
        VtkArray& array = known != arrays.end() ? *known : arrays.emplace_back(found);
        if (!is_wanted_(array) || own.is_empty()) {
            return;
        }
        const List<double> values = file.numbers(node, static_cast<double>(own.cell_count()) * array.components);
        refuse_beyond_memory(file, static_cast<double>(all.cell_count()) * array.components);
        array.values.resize(static_cast<std::size_t>(all.cell_count() * array.components), NAN);
        auto next = values.begin();
        own.for_each_row([&](const Triple<Index>& first) {
            const Index length = own.extent()[0] * array.components;
            std::copy_n(std::exchange(next, next + length), length,
                        &array.values[number_in(all.extent(), first - all.begin) * array.components]);
        });
    }

    const ArrayFilter& is_wanted_;
    std::string type_;
    Block whole_;
    VtkDataSet result_;
};

std::string opening_of(std::string_view bytes) { return decode_text(std::string(bytes.substr(0, 4096))); }

}  // namespace

bool is_vtk_xml(std::string_view bytes) { return opening_of(bytes).find("<VTKFile") != std::string::npos; }

bool is_vtk_collection(std::string_view bytes) {
    return is_vtk_xml(bytes) && opening_of(bytes).find("<Collection") != std::string::npos;
}

std::string read_vtk_bytes(const std::string& path) {
    return read_file(path, static_cast<std::size_t>(std::min(4e9, free_memory() / 4)),
                     "a data file, with the memory that is free,");
}

VtkDataSet read_vtk(std::string_view bytes, const std::string& path, const ArrayFilter& is_wanted) {
    return PieceJoiner(is_wanted).read(VtkDocument(bytes, path));
}

std::vector<VtkSnapshot> read_vtk_collection(std::string_view bytes, const std::string& path) {
    const VtkDocument file(bytes, path);
    std::vector<VtkSnapshot> snapshots;
    for (const pugi::xml_node& entry : file.body().children("DataSet")) {
        const double time = entry.attribute("timestep").empty() ? 0 : file.numbers_in(entry, "timestep", 1).front();
        if (!std::isfinite(time)) {
            file.fail_in(entry, "has a time that is not finite");
        }
        snapshots.push_back({time, path_beside(path, entry.attribute("file").value())});
    }
    if (snapshots.empty()) {
        file.fail("this collection lists no files. Save it again");
    }
    std::stable_sort(snapshots.begin(), snapshots.end(),
                     [](const VtkSnapshot& a, const VtkSnapshot& b) { return a.time < b.time; });
    const auto doubled =
        std::adjacent_find(snapshots.begin(), snapshots.end(),
                           [](const VtkSnapshot& a, const VtkSnapshot& b) { return a.time == b.time; });
    if (doubled != snapshots.end()) {
        file.fail(fmt::format("the time {:g} stands twice, for {} and {}. List one file for each time", doubled->time,
                              doubled->path, doubled[1].path));
    }
    return snapshots;
}

}  // namespace fluxmarch
