#include "host/fourier/von_neumann.hpp"

#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("stability limits match the known table") {
    const auto check = [](const FaceWeights& face, double cell_peclet, const Values& limits) {
        for (std::size_t row = 0; row < limits.size(); ++row) {
            INFO(std::string(integrators.at(row).name), " with ", fmt::to_string(fmt::join(face.weights, " ")));
            CHECK(std::abs(stability_limit(face, integrators.at(row), cell_peclet) - limits[row]) < 1e-3);
        }
    };
    const double convection = HUGE_VAL;
    check(face_weights({ConvectionKind::upwind}), convection, {1, 1, 1.2564, 1.3926});
    check(face_weights({ConvectionKind::upwind}), 0, {1, 1, 1.2564, 1.3926});
    check(face_weights({ConvectionKind::blended, 1}), convection, {0, 0, 1.7321, 2.8284});
    check(face_weights({ConvectionKind::blended, 0.5}), convection, {0.5, 1.7064, 2.0990, 2.2675});
    check(face_weights({ConvectionKind::blended, 0.8}), convection, {0.2, 1.2620, 2.3061, 2.8740});
    const auto named = [](const std::string& scheme) {
        return face_weights(load(line_case, {"time.end=1", "equation.diffusivity=1", "scheme." + scheme}).scheme);
    };
    check(named("convection=quick"), convection, {0, 0.7937, 1.8521, 2.0250});
    check(named("convection=upwind3"), convection, {0, 0.8736, 1.6259, 1.7453});
    check(named("convection=central4"), convection, {0, 0, 1.2622, 2.0612});
    check(named("convection=central4-nodal"), convection, {0, 0, 1.3597, 2.2203});
    check(named("convection=weno5"), convection, {0, 0, 1.4350, 1.7320});
    check(named("diffusion=central4"), 0, {0.75, 0.75, 0.9423, 1.0445});
    check(named("diffusion=central4-nodal"), 0, {0.8571, 0.8571, 1.0769, 1.1937});
}

TEST_CASE("central with euler and diffusion is stable while C squared is under 2d") {
    for (const double peclet : {4.0, 10.0, 20.0}) {
        const double courant = 2 / peclet;
        CHECK(stability_limit(face_weights({ConvectionKind::blended, 1}), integrators[0], peclet) ==
              near(courant + courant * courant, 1e-3));
    }
}

}  // namespace fluxmarch::test
