#include "host/data/finer_run.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "host/domain/faces.hpp"
#include "host/support/control_groups.hpp"
#include "host/text/csv_rows.hpp"
#include "host/text/open_input.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch {
namespace {

// Where the meshes do not nest, a cell's rows have their mean beside its centre. The means around it give the slope.
void move_to_centres(const Case& description, const List<Point>& offsets, List<double>& means) {
    List<Matrix<double>> matrices = List<Matrix<double>>::filled(means.count());
    List<Point> moments = List<Point>::filled(means.count());
    for_each_face(description, [&](const CaseFace& face) {
        if (face.right == no_id) {
            return;
        }
        const Point span = face.span + offsets[face.right] - offsets[face.left];
        for (const Id cell : {face.left, face.right}) {
            add_square(matrices[cell], 1.0, span);
            moments[cell] = moments[cell] + (means[face.right] - means[face.left]) * span;
        }
    });
    for (Id cell = 0; cell < means.count(); ++cell) {
        means[cell] -= dot(times(pseudo_inverse(matrices[cell]), moments[cell]), offsets[cell]);
    }
}

}  // namespace

std::vector<List<double>> read_finer_run(const std::string& path, const Case& description, const CaseCells& cells) {
    const int dimension = description.box.dimension;
    const std::size_t fields = description.fields.size();
    Names columns = description.fields;
    for (int axis = 0; axis < dimension; ++axis) {
        columns.emplace_back(1, axis_name(axis));
    }
    List<double> volumes = cells.room_for_values({path, 0, ""});
    std::vector<List<double>> means(fields, volumes);
    List<Point> offsets = List<Point>::filled(volumes.count());
    read_csv_rows(*open_input(path), path, columns, {"volume"}, SIZE_MAX,
                  [&](const std::vector<double>& row, int line) {
                      Point place{};
                      std::copy_n(&row[fields], dimension, place.items);
                      const std::optional<Index> cell = cells.cell_at(place, gap_of_chords);
                      const double volume = std::isnan(row.back()) ? 1 : row.back();
                      if (!cell || !(volume > 0)) {
                          throw InputError(
                              {path, line, ""},
                              cell ? "this row's volume is not positive. Give the final.csv of a run"
                                   : fmt::format("this row lies at {}, outside the mesh. Give a run on the same domain",
                                                 point_text(place, dimension)));
                      }
                      // Running means keep a lone row's value to the last bit.
                      const double share = volume / (volumes[*cell] += volume);

                      const Point offset = place - description.stored_centre(*cell);
                      offsets[*cell] = offsets[*cell] + share * (offset - offsets[*cell]);
                      for (std::size_t field = 0; field < fields; ++field) {
                          means[field][*cell] = interpolated(means[field][*cell], row[field], share);
                      }
                  });
    if (const auto empty = std::find(volumes.begin(), volumes.end(), 0); empty != volumes.end()) {
        throw InputError({path, 0, ""},
                         fmt::format("no row lies in the cell at {}. Give a run on the same domain, with finer cells",
                                     point_text(description.stored_centre(empty - volumes.begin()), dimension)));
    }
    for (List<double>& field : means) {
        move_to_centres(description, offsets, field);
    }
    return means;
}

std::optional<double> end_of_run_beside(const std::string& path) {
    const std::filesystem::path results = without_packing(path);
    return results.filename() == "final.csv" ? number_in(results.parent_path() / "summary.json", "  \"time\":")
                                             : std::nullopt;
}

}  // namespace fluxmarch
