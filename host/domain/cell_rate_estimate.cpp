#include "host/domain/cell_rate_estimate.hpp"

#include "host/case/extents.hpp"
#include "host/case/host_law.hpp"

namespace fluxmarch {
namespace {

// The fastest wave and the largest diffusivity in a sample of the initial cells.
struct InitialExtremes {
    double speed = 0;
    double diffusivity = 0;
    FieldValues most_diffusive{};
};

double largest_diffusivity(const Equation& equation, const Arguments& at) {
    double largest = 0;
    for (const CaseFormula& diffusivity : equation.diffusivities) {
        largest = std::fmax(largest, diffusivity.expression(at));
    }
    return largest;
}

InitialExtremes initial_extremes(const Case& description) {
    constexpr int samples = 256;
    const Equation& equation = description.equation;
    const std::unique_ptr<HostLaw> law = make_host_law(equation, description.box.dimension);
    InitialExtremes extremes;
    for (Index sample = 0; sample < samples; ++sample) {
        const Index cell = sample * description.cell_count() / samples;
        Arguments at{description.stored_centre(cell)};
        for (std::size_t field = 0; field < description.initial.size(); ++field) {
            at.q.items.items[field] = description.initial_data.empty()
                                          ? description.initial[field].expression({at.place})
                                          : description.initial_data[field](cell);
        }
        HostLaw::State state(equation.group_size());
        std::copy_n(at.q.items.items, state.size(), &state[0]);
        for (int axis = 0; axis < (equation.info.flow == FlowKind::none ? description.box.dimension : 1); ++axis) {
            extremes.speed =
                std::fmax(extremes.speed, law->speeds_between(state, state, identity<double>()[axis]).largest());
        }
        if (const double own = largest_diffusivity(equation, at); own > extremes.diffusivity) {
            extremes = {extremes.speed, own, at.q};
        }
    }
    return extremes;
}

class CellRateEstimate {
public:
    explicit CellRateEstimate(const Case& description)
        : case_(description),
          equation_(description.equation),
          mesh_(*description.mesh),
          extremes_(initial_extremes(description)) {}

    List<double> at(double time) const {
        List<double> rates = List<double>::filled(mesh_.cells.count());
        if (equation_.convects()) {
            add_convection(time, rates);
        }
        if (equation_.diffuses()) {
            add_diffusion(time, rates);
        }
        return rates;
    }

    // For a case that starts at rest.
    List<double> of_geometry() const {
        List<double> rates = List<double>::filled(mesh_.cells.count());
        for (Id face = 0; face < mesh_.faces.count(); ++face) {
            if (mesh_.faces[face].right != no_id) {
                const FaceView view = mesh_.view(face);
                const double rate = equation_.convects() ? length(view.area) : std::abs(view.coupling);
                add(face, {rate, rate}, rates);
            }
        }
        return rates;
    }

private:
    void add(Id face, const FaceStates<double>& sums, List<double>& rates) const {
        for (const auto& [cell, sum] :
             {std::pair(mesh_.faces[face].left, sums.left), std::pair(mesh_.faces[face].right, sums.right)}) {
            if (cell != no_id && std::isfinite(sum)) {
                rates[cell] += sum / mesh_.volumes[cell];
            }
        }
    }

    double flow_through(Id face, double time) const {
        if (const std::optional<CaseFormula>& psi = equation_.stream_function) {
            const Span ends = mesh_.face_shapes[face];
            return psi->expression({mesh_.vertices[ends[1]], time}) - psi->expression({mesh_.vertices[ends[0]], time});
        }
        return dot(mesh_.area_of(face), velocity_at(case_, {mesh_.centre_of(face), time}));
    }

    void add_convection(double time, List<double>& rates) const {
        for (Id face = 0; face < mesh_.faces.count(); ++face) {
            const double flow =
                equation_.info.flow == FlowKind::none ? length(mesh_.area_of(face)) : flow_through(face, time);
            const double half = extremes_.speed * std::abs(flow) / 2;
            add(face,
                equation_.info.is_linear ? FaceStates<double>{std::max(flow, 0.0), std::max(-flow, 0.0)}
                                         : FaceStates<double>{half, half},
                rates);
        }
    }

    void add_diffusion(double time, List<double>& rates) const {
        List<double> diffusivities;
        List<double> densities;
        for (const Point& centre : mesh_.centres) {
            diffusivities.push_back(largest_diffusivity(equation_, {centre, time, extremes_.most_diffusive}));
            densities.push_back(equation_.density.expression({centre}));
        }
        for (Id face = 0; face < mesh_.faces.count(); ++face) {
            const Id left = mesh_.faces[face].left;
            const bool is_inside = mesh_.faces[face].right != no_id;
            const Id right = is_inside ? mesh_.faces[face].right : left;
            // A boundary counts as a mirrored cell, unless a node lies on it.
            const double share = is_inside ? 1 : (mesh_.is_dual ? 0 : 0.5);
            const double conductance =
                share * std::abs(mesh_.view(face).coupling) * 2 / (1 / diffusivities[left] + 1 / diffusivities[right]);
            add(face, {conductance / densities[left], conductance / densities[right]}, rates);
        }
    }

    const Case& case_;
    const Equation& equation_;
    const FaceMesh& mesh_;
    InitialExtremes extremes_;
};

}  // namespace

List<double> estimate_cell_rates(const Case& description) {
    const CellRateEstimate estimate(description);
    List<double> rates = estimate.at(0);
    if (description.time.end && description.equation.coefficient_variables().has(Op::t)) {
        for (const double share_of_run : {0.23, 0.52, 0.83}) {
            const List<double> later = estimate.at(share_of_run * *description.time.end);
            std::transform(rates.begin(), rates.end(), later.begin(), rates.begin(),
                           [](double one, double other) { return std::max(one, other); });
        }
    }
    const auto serves = [](const List<double>& list) {
        return std::isnormal(*std::max_element(list.begin(), list.end()));
    };
    rates = serves(rates) ? rates : estimate.of_geometry();
    return serves(rates) ? rates : List<double>::filled(rates.count(), 1);
}

}  // namespace fluxmarch
