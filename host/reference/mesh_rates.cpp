// The rates that limit the step on an unstructured mesh.
#include "host/reference/mesh_space.hpp"
#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"

namespace fluxmarch::reference {

template <class Law>
void MeshSpace::add_rates_of(CellRates& rates) const {
    for (Id cell = 0; cell < mesh_.cells.count(); ++cell) {
        double convective = 0;
        double diffusive = 0;
        double stiffness = 0;
        double corrections = 0;
        for (const auto& [face, from_right] : faces_of_cells_[cell]) {
            const FaceState& state = faces_[face];
            const Id other = from_right ? mesh_.faces[face].left : mesh_.faces[face].right;
            const double conductance = std::abs(state.diffusivity * state.views[0].coupling);
            convective += Law{from_right ? -state.speed : state.speed}.outward_rate(
                q_of(cell), other != no_id ? q_of(other) : wall_of<Law>(face).outside());
            corrections += state.gains[from_right ? 1 : 0] * conductance *
                           (other != no_id ? 1 : wall_of<Law>(face).share_of_conductance());
            if (other != no_id) {
                diffusive += conductance / 2;
                stiffness += conductance;
            } else if (mesh_.is_dual) {
                stiffness += wall_of<Law>(face).share_of_conductance() * conductance;
            } else {
                diffusive += conductance / 4;
                stiffness += wall_of<Law>(face).conductance() * length(state.views[0].area);
            }
        }
        if (is_held(cell)) {
            rates.stiffness.data()[cell] = 0;
            continue;
        }
        rates.convective.data()[cell] += convective / mesh_.volumes[cell];
        rates.diffusive.data()[cell] += (diffusive + corrections / 2) / mesh_.volumes[cell];
        rates.stiffness.data()[cell] += (stiffness + corrections) / mesh_.volumes[cell];
        rates.cell_peclet = std::max(rates.cell_peclet, convective > 0 ? convective / diffusive : 0);
    }
}

void MeshSpace::add_rates(CellRates& rates) const {
    if (equation_.is_system()) {
        add_system_rates(case_, system_faces(), mesh_.volumes, rates);
        return;
    }
    equation_.kind == EquationKind::burgers ? add_rates_of<Burgers<double>>(rates)
                                            : add_rates_of<Advection<double>>(rates);
}

}  // namespace fluxmarch::reference
