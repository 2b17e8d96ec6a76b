#pragma once

#include "host/data/field.hpp"
#include "host/data/table.hpp"

namespace fluxmarch {

// Reads one array of VTK files. Files that follow one another share their mesh if it is the same.
class VtkFieldReader {
public:
    explicit VtkFieldReader(DataColumn column) : column_(std::move(column)) {}

    // Throws InputError.
    std::shared_ptr<const Field> read(std::string_view bytes, const std::string& path);

private:
    DataColumn column_;
    std::shared_ptr<const CellLocator> cells_;
};

}  // namespace fluxmarch
