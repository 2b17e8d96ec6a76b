#include "host/flow/divergence_review.hpp"

#include <numeric>

#include <fmt/format.h>

#include "host/flow/face_flows.hpp"

namespace fluxmarch {
namespace {

// One implicit upwind step over the whole run, from a constant of 1. What enters through a boundary is 1 too.
class ConstantDrift {
public:
    ConstantDrift(const FaceFlows& mesh, const List<double>& flows)
        : masses_(mesh.masses),
          net_outflows_(mesh.net_outflows(flows)),
          outflows_(List<double>::filled(masses_.count())),
          donors_(masses_.size()) {
        for (Id number = 0; number < flows.count(); ++number) {
            const CaseFace& face = mesh.faces[number];
            const Id from = flows[number] > 0 ? face.left : face.right;
            const Id to = flows[number] > 0 ? face.right : face.left;
            if (from != no_id) {
                outflows_[from] += std::abs(flows[number]);
            }
            if (from != no_id && to != no_id) {
                donors_[to].emplace_back(from, std::abs(flows[number]));
            }
        }
    }

    // The longest step of upwind.
    double stable_dt() const {
        return std::inner_product(
            masses_.begin(), masses_.end(), outflows_.begin(), HUGE_VAL,
            [](double a, double b) { return std::min(a, b); }, std::divides<>());
    }

    // The largest change, and its cell. Loops of the flow are followed only so many times round.
    std::pair<double, Id> over(double duration) const {
        constexpr int sweeps = 30;
        const List<Id> order = downstream_order();
        List<double> changes = List<double>::filled(masses_.count());
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            for (const Id cell : order) {
                double gain = -net_outflows_[cell];
                for (const auto& [donor, flow] : donors_[cell]) {
                    gain += flow * changes[donor];
                }
                changes[cell] = gain != 0 ? gain / (masses_[cell] / duration + outflows_[cell]) : 0;
            }
        }
        const auto worst = std::max_element(changes.begin(), changes.end(),
                                            [](double a, double b) { return std::abs(a) < std::abs(b); });
        return {std::abs(*worst), static_cast<Id>(worst - changes.begin())};
    }

private:
    // Each cell after its donors, as far as loops allow.
    List<Id> downstream_order() const {
        List<Id> order;
        List<Id> next_donor = List<Id>::filled(masses_.count(), no_id);
        List<Id> path;
        const auto enter = [&](Id cell) {
            if (next_donor[cell] == no_id) {
                next_donor[cell] = 0;
                path.push_back(cell);
            }
        };
        for (Id start = 0; start < masses_.count(); ++start) {
            for (enter(start); !path.empty();) {
                if (const Id cell = path.back(); next_donor[cell] < donors_[cell].count()) {
                    enter(donors_[cell][next_donor[cell]++].first);
                } else {
                    order.push_back(cell);
                    path.pop_back();
                }
            }
        }
        return order;
    }

    const List<double>& masses_;
    List<double> net_outflows_;
    List<double> outflows_;
    List<List<std::pair<Id, double>>> donors_;
};

}  // namespace

void review_divergence(const Case& description, Warnings& warnings) {
    const Equation& equation = description.equation;
    const TimeSettings& time = description.time;
    if (equation.stream_function || !equation.flow_variables().has(Op::data) ||
        equation.density.expression.variables().has(Op::t)) {
        return;
    }
    const auto* const first = std::find_if(equation.velocity.items, equation.velocity.items + 3,
                                           [](const CaseFormula& part) { return part.expression.uses_data(); });
    const Origin& origin = description.origin_of(*first);
    if (!FaceFlows::fit_into_memory(description)) {
        warnings.add(origin,
                     "the mesh is too large to check this flow for divergence, which would change a constant field");
        return;
    }
    const FaceFlows mesh(description, origin);
    for (const double share : equation.flow_variables().has(Op::t) ? std::vector{0.0, 0.43, 1.0} : std::vector{0.0}) {
        const ConstantDrift drift(mesh, mesh.sample({{equation.velocity[0].expression, equation.velocity[1].expression,
                                                      equation.velocity[2].expression}},
                                                    share * time.end.value_or(0)));
        const double duration = time.steps ? static_cast<double>(*time.steps) * time.dt.value_or(drift.stable_dt())
                                           : time.end.value_or(HUGE_VAL);
        if (const auto [change, cell] = drift.over(duration); change > 0.01) {
            warnings.add(
                origin,
                fmt::format("this flow has a divergence on the mesh, and would change a constant field by {} near {}. "
                            "Set equation.divergence_free = true, unless the flow is meant to compress",
                            change < 1 ? fmt::format("about {:.2g}%", 100 * change) : "over 100%",
                            point_text(description.stored_centre(cell), description.box.dimension)));
            return;
        }
    }
}

}  // namespace fluxmarch
