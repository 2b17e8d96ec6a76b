#include "host/steady/assembly.hpp"

#include <numeric>
#include <set>

namespace fluxmarch {
namespace {

// Calls visit(one, other) for each face between two cells of a box.
template <class Visit>
void for_each_box_face(const Box& box, const Triple<bool>& periodic, const Visit& visit) {
    const auto cells = static_cast<Id>(box.cell_count());
    Id stride = 1;
    for (int axis = 0; axis < box.dimension; ++axis) {
        const Id slab = stride * static_cast<Id>(box.cells[axis]);
        for (Id start = 0; start < cells; start += slab) {
            for (Id place = 0; place < slab; ++place) {
                if (place >= stride || periodic[axis]) {
                    visit(start + place, start + place - stride + (place < stride ? slab : 0));
                }
            }
        }
        stride = slab;
    }
}

template <class Visit>
void for_each_mesh_face(const FaceMesh& mesh, const Visit& visit) {
    List<Id> numbers = mesh.places;
    for (Id cell = 0; cell < numbers.count(); ++cell) {
        numbers[mesh.places[cell]] = cell;
    }
    for (const Face& face : mesh.faces) {
        if (face.right != no_id) {
            visit(numbers[face.left], numbers[face.right]);
        }
    }
}

}  // namespace

SparseMatrix face_pattern(const Case& description, const Triple<bool>& periodic) {
    const auto for_each_face = [&](const auto& visit) {
        description.mesh ? for_each_mesh_face(*description.mesh, visit)
                         : for_each_box_face(description.box, periodic, visit);
    };
    const auto cells = static_cast<Id>(description.cell_count());
    auto ends = List<Id>::filled(cells, 1);
    for_each_face([&](Id one, Id other) {
        ++ends[one];
        ++ends[other];
    });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    SparseMatrix matrix;
    List<Id>& columns = matrix.columns = List<Id>::filled(ends.back());
    List<Id> next = ends;
    for_each_face([&](Id one, Id other) {
        columns[--next[one]] = other;
        columns[--next[other]] = one;
    });
    matrix.first.reserve(ends.size() + 1);
    for (Id cell = 0; cell < cells; ++cell) {
        const auto row = columns.begin() + --next[cell];
        *row = cell;
        std::sort(row, columns.begin() + ends[cell]);
        // Two cells may share several faces, and a periodic cell may be its own neighbour.
        Id end = matrix.first.back();
        for (Id entry = next[cell]; entry < ends[cell]; ++entry) {
            if (entry == next[cell] || columns[entry] != columns[end - 1]) {
                columns[end++] = columns[entry];
            }
        }
        matrix.first.push_back(end);
    }
    columns.resize(static_cast<std::size_t>(matrix.first.back()));
    matrix.values = Vector::filled(columns.count());
    return matrix;
}

List<Id> colour_cells(const SparseMatrix& pattern) {
    auto colours = List<Id>::filled(pattern.size(), no_id);
    // For each colour, the last cell that has found it nearby.
    List<Id> met_by;
    for (Id cell = 0; cell < pattern.size(); ++cell) {
        for (Id entry = pattern.first[cell]; entry < pattern.first[cell + 1]; ++entry) {
            const Id neighbour = pattern.columns[entry];
            for (Id further = pattern.first[neighbour]; further < pattern.first[neighbour + 1]; ++further) {
                if (const Id colour = colours[pattern.columns[further]]; colour != no_id) {
                    met_by[colour] = cell;
                }
            }
        }
        const auto free = std::find_if(met_by.begin(), met_by.end(), [&](Id last) { return last != cell; });
        colours[cell] = static_cast<Id>(free - met_by.begin());
        if (free == met_by.end()) {
            met_by.push_back(cell);
        }
    }
    return colours;
}

SparseMatrix pattern_of_fields(SparseMatrix of_cells, int fields, const SourceJacobian& jacobian) {
    if (fields == 1) {
        return of_cells;
    }
    auto partners = List<std::set<int>>::filled(fields);
    for (const SourceJacobian::Block& block : jacobian.blocks()) {
        if (block.row != block.column) {
            partners[block.row].insert(block.column);
            partners[block.column].insert(block.row);
        }
    }
    const Id cells = of_cells.size();
    SparseMatrix matrix;
    for (int field = 0; field < fields; ++field) {
        for (Id cell = 0; cell < cells; ++cell) {
            for (Id entry = of_cells.first[cell]; entry < of_cells.first[cell + 1]; ++entry) {
                matrix.columns.push_back(field * cells + of_cells.columns[entry]);
            }
            for (const int partner : partners[field]) {
                matrix.columns.push_back(partner * cells + cell);
            }
            std::sort(matrix.columns.begin() + matrix.first.back(), matrix.columns.end());
            matrix.first.push_back(matrix.columns.count());
        }
    }
    matrix.values = Vector::filled(matrix.columns.count());
    return matrix;
}

void assemble_fluxes(SteadyView& view, double epsilon, const List<Id>& colours, const Vector& volumes,
                     SparseMatrix& matrix) {
    // Beside a probe of this size, sources and boundary values round to nothing. A power of 2 adds no error.
    const bool is_single = epsilon > 1e-10;
    const double probe = is_single ? 0x1p80 : 0x1p500;
    const double nothing = is_single ? 0x1p45 : 0x1p250;
    const Id cells = colours.count();
    Vector values = Vector::filled(matrix.size());
    for (Id colour = *std::max_element(colours.begin(), colours.end()); colour >= 0; --colour) {
        for (auto field = values.begin(); field != values.end(); field += cells) {
            std::transform(colours.begin(), colours.end(), field, [&](Id its) { return its == colour ? probe : 0; });
        }
        view.apply_two_point_scheme(values.data());
        matrix.for_each_entry([&](Id row, Id column, Id entry) {
            if (colours[column % cells] == colour) {
                const bool is_flux = row / cells == column / cells && !(std::abs(values[row]) < nothing);
                matrix.values[entry] = is_flux ? -values[row] / probe * volumes[row] : 0;
            }
        });
    }
}

}  // namespace fluxmarch
