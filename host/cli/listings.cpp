#include "host/cli/listings.hpp"

#include <fmt/format.h>

#include "host/text/summary.hpp"

namespace fluxmarch {

std::string mesh_text(const MeshReport& report) {
    const Box& bounds = report.bounds;
    const auto number = [](Index count) { return static_cast<double>(count); };
    Names shapes;
    for (const auto& [name, count] : report.shapes) {
        const bool ends_in_on = name.substr(name.size() - 2) == "on";
        shapes.push_back(fmt::format(
            "{} {}", count, count == 1 ? name : (ends_in_on ? name.substr(0, name.size() - 2) + "a" : name + "s")));
    }
    Summary summary{report.source};
    summary.fact("cells", fmt::format("{} in {}-D, with {} faces and {} vertices", list_of(shapes, "and"),
                                      bounds.dimension, report.faces, report.vertices));
    summary.fact("extent", fmt::format("from {} to {}", point_text(bounds.lower, bounds.dimension),
                                       point_text(bounds.upper, bounds.dimension)));
    summary.fact("measure", fmt::format("{:.12g}, in cells from {:.3g} to {:.3g}", report.measure, report.smallest_cell,
                                        report.largest_cell));
    summary.fact("quality", fmt::format("non-orthogonality {:.1f} degrees on average, and {:.1f} at most{}",
                                        report.mean_non_orthogonality, report.max_non_orthogonality,
                                        report.max_non_orthogonality > 0.05
                                            ? ", at " + point_text(report.worst_face, bounds.dimension)
                                            : ""));
    if (report.pieces > 1) {
        summary.fact("pieces", fmt::format("{}, which share no face", report.pieces));
    }
    for (const auto& [name, cells] : report.regions) {
        summary.fact("region", fmt::format("{}: {}", name, counted(number(cells), "cell")));
    }
    for (const auto& [name, faces] : report.boundaries) {
        summary.fact("boundary", fmt::format("{}: {}", name, counted(number(faces), "face")));
    }
    if (report.unnamed_faces > 0) {
        summary.fact("boundary",
                     counted(number(report.unnamed_faces), "face") + " in no group, for [boundary.default] or where");
    }
    for (const std::string& name : report.inner_groups) {
        summary.fact("inside", name + ": not on the boundary, so it takes no condition");
    }
    if (report.has_periodic_links) {
        summary.fact("periodic", "the file links sides, which are joined where a case says periodic");
    }
    return summary.text();
}

std::string info_text(const Info& info) {
    std::vector<Names> rows;
    for (const BackendInfo& backend : info.backends) {
        const bool works = backend.reason.empty();
        rows.push_back(
            {name_of(backend.kind), works ? "available" : "not available", works ? backend.details : backend.reason});
    }
    return fmt::format("fluxmarch {}{}, {}\n", info.version, info.kokkos.empty() ? "" : ", on Kokkos " + info.kokkos,
                       info.mpi.empty() ? "without MPI" : "with " + info.mpi) +
           table_text(rows, "<<<");
}

std::string cases_text(const std::vector<Case>& cases) {
    std::vector<Names> rows;
    rows.reserve(cases.size());
    for (const Case& description : cases) {
        rows.push_back({description.name, description.cells_text(), description.title});
    }
    return table_text(rows, "<<<") +
           "\n`fluxmarch run NAME` runs one. `fluxmarch cases NAME > my-case.toml` copies one to start from.\n";
}

}  // namespace fluxmarch
