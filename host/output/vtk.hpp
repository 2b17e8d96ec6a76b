// Frames for ParaView, as VTK XML.
#pragma once

#include "host/case/case.hpp"
#include "host/files/whole_file.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

struct FrameEntry {
    double time;
    // Relative to the collection's file; empty if it is lost.
    std::string file;
};

// An even box is an image, and any other mesh an unstructured grid.
const char* vtk_extension(const Case& description);

void write_vtk_frame(WholeFile& file, const Case& description, Marcher& marcher, double time);

struct VtkPiece {
    Block cells;
    std::string file;
};

// The file that joins the frames of a box's blocks into one.
void write_vtk_pieces(WholeFile& file, const Case& description, const std::vector<VtkPiece>& pieces);
void write_vtk_collection(WholeFile& file, const std::vector<FrameEntry>& frames);

}  // namespace fluxmarch
