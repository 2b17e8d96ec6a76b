// Frames for ParaView, as VTK XML.
#pragma once

#include <filesystem>

#include "host/case/case.hpp"
#include "kernels/marcher.hpp"

namespace fluxmarch {

struct FrameEntry {
    double time;
    // Relative to the collection's file.
    std::string file;
};

// An even box is an image, and any other mesh an unstructured grid.
const char* vtk_extension(const Case& description);

void write_vtk_frame(const std::filesystem::path& path, const Case& description, Marcher& marcher, double time);
void write_vtk_collection(const std::filesystem::path& path, const std::vector<FrameEntry>& frames);

}  // namespace fluxmarch
