#include "host/domain/step_classes.hpp"

#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/domain/cell_rate_estimate.hpp"

namespace fluxmarch {
namespace {

using ClassOfCells = List<std::uint8_t>;

// The classes are octaves of the rates. Their borders lie where they waste the fewest updates, which is just above
// the rate that most cells have.
ClassOfCells octaves_of(const List<double>& rates) {
    constexpr int bins_of_an_octave = 16;
    constexpr int last_class = most_step_classes - 1;
    const double largest = *std::max_element(rates.begin(), rates.end());
    List<int> bins;
    List<double> counts = List<double>::filled(last_class * bins_of_an_octave + 1);
    for (const double rate : rates) {
        // Rates that are a power of 2 apart must not fall into two bins by round-off.
        const double bin = bins_of_an_octave * std::log2(largest / rate) + 1e-6;
        ++counts[bins.emplace_back(static_cast<int>(std::min(bin, counts.count() - 1.0)))];
    }
    const auto class_of = [](int bin, int shift) { return (bin + shift) / bins_of_an_octave; };
    List<double> costs = List<double>::filled(bins_of_an_octave);
    for (int shift = 0; shift < costs.count(); ++shift) {
        for (int bin = 0; bin < counts.count(); ++bin) {
            costs[shift] += counts[bin] * std::exp2(1.0 * shift / bins_of_an_octave - class_of(bin, shift));
        }
    }
    const auto shift = static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
    ClassOfCells classes;
    for (const int bin : bins) {
        classes.push_back(static_cast<std::uint8_t>(class_of(bin, shift)));
    }
    return classes;
}

// For each cell, among itself and those that share a face or a vertex with it.
ClassOfCells finest_around(const FaceMesh& mesh, const ClassOfCells& classes) {
    ClassOfCells at_vertices = ClassOfCells::filled(mesh.vertices.count(), most_step_classes);
    const auto lower = [](std::uint8_t& own, std::uint8_t other) { own = std::min(own, other); };
    for (Id cell = 0; cell < classes.count(); ++cell) {
        for (const Id vertex : mesh.cells[cell]) {
            lower(at_vertices[mesh.vertex_classes[vertex]], classes[cell]);
        }
    }
    ClassOfCells finest = classes;
    for (Id cell = 0; cell < classes.count(); ++cell) {
        for (const Id vertex : mesh.cells[cell]) {
            lower(finest[cell], at_vertices[mesh.vertex_classes[vertex]]);
        }
    }
    for (const Face& face : mesh.faces) {
        if (face.right != no_id) {
            lower(finest[face.left], classes[face.right]);
            lower(finest[face.right], classes[face.left]);
        }
    }
    return finest;
}

}  // namespace

std::string obstacle_to_local_steps(const Case& description) {
    if (!description.mesh) {
        const Names axes{"\"x\"", "\"y\"", "\"z\""};
        return fmt::format(
            "a box is swept row by row, and takes no local steps. If it is stretched, mesh.mapping = [{}] makes it a "
            "mesh that does",
            fmt::join(axes.begin(), axes.begin() + description.box.dimension, ", "));
    }
    const ConvectionKind convection = description.scheme.convection;
    if (convection != ConvectionKind::upwind && convection != ConvectionKind::muscl) {
        return fmt::format("a local step is one stage, and {} needs several. Use muscl or upwind",
                           description.scheme_name);
    }
    return description.equation.density.expression.variables().has(Op::t)
               ? "local steps need a density that does not depend on t. Take t out of it, or leave this key out"
               : "";
}

std::shared_ptr<const StepClasses> classify_cells(const Case& description) {
    // Under it, their overhead would take the gain.
    constexpr double least_gain = 1.3;
    ClassOfCells classes = octaves_of(estimate_cell_rates(description));
    StepClasses result;
    for (bool has_changed = true; std::exchange(has_changed, false);) {
        const ClassOfCells finest = finest_around(*description.mesh, classes);
        result = {};
        for (Id cell = 0; cell < classes.count(); ++cell) {
            const int own = std::min<int>(classes[cell], finest[cell] + 1);
            has_changed = std::exchange(classes[cell], static_cast<std::uint8_t>(own)) != own || has_changed;
            result.bands.push_back(
                static_cast<std::uint8_t>(finest[cell] < own ? StepClasses::rim_of(own) : StepClasses::core_of(own)));
            result.sizes.resize(static_cast<std::size_t>(std::max(result.count(), own + 1)));
            ++result.sizes[own];
        }
    }
    return gain_of(result) >= least_gain ? std::make_shared<const StepClasses>(std::move(result)) : nullptr;
}

double gain_of(const StepClasses& classes, double overhead) {
    double updates = 0;
    for (int own = 0; own < classes.count(); ++own) {
        updates += std::ldexp(static_cast<double>(classes.sizes[own]) + overhead, -own);
    }
    return (static_cast<double>(std::accumulate(classes.sizes.begin(), classes.sizes.end(), Index{0})) + overhead) /
           updates;
}

}  // namespace fluxmarch
