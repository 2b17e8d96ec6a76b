// Reads the coefficients of aP qP = sum of aNb qNb + b off the march's own sweep, so that the two cannot differ.
// Cells that have no neighbour in common take one colour, and one sweep gives the columns of all cells of a colour.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/coupling.hpp"
#include "host/steady/sparse_matrix.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// An entry of 0 for each cell and each pair that shares a face, in the mesh's own order.
SparseMatrix face_pattern(const Case& description, const Triple<bool>& periodic);

List<Id> colour_cells(const SparseMatrix& pattern);

// The pattern of the cells for each field in turn, with entries that join the coupled fields of each cell both ways.
SparseMatrix pattern_of_fields(SparseMatrix of_cells, int fields, const SourceJacobian& jacobian);

// Fills in aP and -aNb of the two-point fluxes through whole faces, without the sources. `colours` are those of the
// cells, and `epsilon` tells the view's precision.
void assemble_fluxes(SteadyView& view, double epsilon, const List<Id>& colours, const Vector& volumes,
                     SparseMatrix& matrix);

}  // namespace fluxmarch
