// Reads the coefficients of aP qP = sum of aNb qNb + b off the march's own sweep, so that the two cannot differ.
// Cells that have no neighbour in common take one colour, and one sweep gives the columns of all cells of a colour.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/sparse_matrix.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// An entry of 0 for each cell and each pair that shares a face, in the mesh's own order.
SparseMatrix face_pattern(const Case& description, const Triple<bool>& periodic);

List<Id> colour_cells(const SparseMatrix& pattern);

// Fills in aP and -aNb of the two-point fluxes through whole faces, without the source. `epsilon` tells the view's
// precision.
void assemble_fluxes(SteadyView& view, double epsilon, const List<Id>& colours, const Vector& volumes,
                     SparseMatrix& matrix);

}  // namespace fluxmarch
