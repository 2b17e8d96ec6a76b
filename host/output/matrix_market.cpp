#include "host/output/matrix_market.hpp"

#include <fmt/format.h>

#include "host/files/whole_file.hpp"

namespace fluxmarch {

std::filesystem::path right_side_path(const std::filesystem::path& matrix_path) {
    return matrix_path.parent_path() / (matrix_path.stem().string() + "_b" + matrix_path.extension().string());
}

void write_matrix_market(const std::filesystem::path& path, const LinearSystem& system) {
    const SparseMatrix& matrix = system.matrix;
    WholeFile file(path);
    file.write(
        fmt::format("%%MatrixMarket matrix coordinate real general\n% aP and -aNb of aP qP = sum of aNb qNb + b, in "
                    "the order of final.csv\n{0} {0} {1}\n",
                    matrix.size(), matrix.values.size()));
    matrix.for_each_entry([&](Id row, Id column, Id entry) {
        file.write(fmt::format("{} {} {}\n", row + 1, column + 1, matrix.values[entry]));
    });
    file.finish();

    WholeFile right_side(right_side_path(path));
    right_side.write(fmt::format("%%MatrixMarket matrix array real general\n{} 1\n", matrix.size()));
    for (const double value : system.right_side) {
        right_side.write(fmt::format("{}\n", value));
    }
    right_side.finish();
}

}  // namespace fluxmarch
