// Where the bands of the StepClasses lie, among the cells and in the lists that follow their order.
#pragma once

#include "kernels/model/problem.hpp"
#include "kernels/unstructured/layout.hpp"
#include "kernels/unstructured/selection.hpp"

namespace fluxmarch {

// A half-face whose neighbour is of a finer class than its own cell.
struct MixedHalfFace {
    Id cell;
    Id half_face;
};

class Bands {
public:
    Bands(const Problem& problem, const Layout& layout, const List<Id>& held) {
        const StepClasses& classes = *problem.step_classes;
        const FaceMesh& mesh = layout.mesh;
        List<Id> of_faces;
        for (const Id face : mesh.boundary_faces) {
            of_faces.push_back(mesh.faces[face].left);
        }
        List<Id> of_mixed;
        for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
            for (const Id half_face : layout.half_faces_of[cell]) {
                if (const Id other = layout.neighbours[half_face]; other >= 0 && classes.of(other) < classes.of(cell)) {
                    mixed_half_faces.push_back({cell, half_face});
                    of_mixed.push_back(cell);
                }
            }
        }
        const auto first = classes.bands.begin();
        const auto halo = first + (problem.part ? problem.part->owned.cell_count() : mesh.cells.count());
        const auto range_of = [&](auto begin, auto end, int band) {
            return IndexRange{std::lower_bound(begin, end, band) - first, std::upper_bound(begin, end, band) - first};
        };
        for (int band = 0; band < StepClasses::rim_of(classes.count()); ++band) {
            const IndexRanges cells{range_of(first, halo, band), range_of(halo, classes.bands.end(), band)};
            const auto among = [&](const List<Id>& list) {
                return IndexRanges{cells[0].among(list), cells[1].among(list)};
            };
            bands_.push_back({cells, among(of_faces), among(held)});
            mixed_.push_back(among(of_mixed));
        }
    }

    // The bands from `first` up to `end`, or up to the last.
    Selection between(int first, int end) const {
        const Selection& low = bands_[first];
        const Selection& high = bands_[min(end, bands_.count()) - 1];
        const auto span = [&](IndexRanges Selection::*list) {
            return IndexRanges{
                {{(low.*list)[0].first, (high.*list)[0].end}, {(low.*list)[1].first, (high.*list)[1].end}}};
        };
        return {span(&Selection::cells), span(&Selection::faces), span(&Selection::held_nodes)};
    }

    // Its places among the mixed half-faces.
    const IndexRanges& mixed_of(int step_class) const { return mixed_[StepClasses::rim_of(step_class)]; }

    List<MixedHalfFace> mixed_half_faces;

private:
    List<Selection> bands_;
    List<IndexRanges> mixed_;
};

}  // namespace fluxmarch
