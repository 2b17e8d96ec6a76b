// What the kinds of VTK file share. Arrays are raw, and follow the XML.
#pragma once

#include "host/files/whole_file.hpp"
#include "host/output/vtk.hpp"
#include "host/output/vtu_grid.hpp"

namespace fluxmarch {

constexpr const char* appended_opening = "  <AppendedData encoding=\"raw\">\n_";

std::string vtk_opening(const char* type);
std::string vtk_time(double time);

// Gives the XML of each array, in the order in which they will be appended.
class AppendedArrays {
public:
    std::string declare(const char* type, const std::string& name, std::uint64_t bytes, int components = 1);
    std::string declare_fields(const Case& description);

private:
    std::uint64_t offset_ = 0;
};

// Ends the file.
void append_fields(WholeFile& file, const Case& description, Marcher& marcher, double time);

// All that comes before the arrays.
std::string vtu_heading(const VtuGrid& grid, const Case& description, double time);
void write_vtu(WholeFile& file, const Case& description, Marcher& marcher, double time);

}  // namespace fluxmarch
