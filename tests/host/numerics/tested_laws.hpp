// Every row of the table of equations, in each dimension and precision, behind one interface.
#pragma once

#include "tests/support/dice.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {

// A law that follows a flow takes the first entry of a normal as that flow.
class TestedLaw {
public:
    TestedLaw() = default;
    TestedLaw(const TestedLaw&) = delete;
    TestedLaw& operator=(const TestedLaw&) = delete;
    virtual ~TestedLaw() = default;

    virtual Values to_conserved(const Values& state) const = 0;
    virtual Values to_primitive(const Values& conserved) const = 0;
    virtual bool is_admissible(const Values& state) const = 0;
    virtual Speeds<double> wave_speeds(const Values& state, const Point& normal) const = 0;
    virtual Values flux(const Values& state, const Point& normal) const = 0;
    // With the extra entries. Without a normal, a law that has a velocity takes FirstAxis.
    virtual Values numerical_flux(int riemann, const Values& left, const Values& right,
                                  const std::optional<Point>& normal) const = 0;
    // Zeros if it has none.
    virtual Values nonconservative_term(const Values& cell, const Values& fluxes, const Point& normal) const = 0;

    Values random_state(Dice& dice) const;
    Point random_normal(Dice& dice) const;

    std::string label;
    EquationInfo info;
    int dimension = 1;
    double epsilon = 0;
};

const std::vector<std::unique_ptr<TestedLaw>>& tested_laws();

}  // namespace fluxmarch::test
