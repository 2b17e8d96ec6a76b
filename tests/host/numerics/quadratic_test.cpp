#include "kernels/numerics/equations/burgers.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("the net flux of a cell is the difference of its faces' Riemann fluxes") {
    const FaceOf<Burgers<double>> face{{}, {2}};
    const Values states{-2.5, -1, -0.3, 0, 0.3, 0.7, 2};
    for (int row = 0; row < static_cast<int>(QuadraticRiemanns::names.size()); ++row) {
        QuadraticRiemanns::visit(row, [&](auto riemann) {
            INFO(std::string(riemann.name));
            for (const double own : states) {
                CHECK(net_square_flux(riemann, own, own, own) == 0);
                for (const double behind : states) {
                    for (const double ahead : states) {
                        const double net = riemann.flux(face, behind, own) - riemann.flux(face, own, ahead);
                        CHECK(std::abs(net_square_flux(riemann, behind, own, ahead) - net) < 1e-14);
                    }
                }
            }
        });
    }
}

}  // namespace fluxmarch::test
