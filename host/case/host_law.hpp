// A case's law for the driver: pointwise, in double precision, and the same type for every equation.
#pragma once

#include <memory>

#include "host/case/equation.hpp"
#include "kernels/model/interface.hpp"

namespace fluxmarch {

// By row of the table of equations. Rows that serve one name follow one another.
std::vector<std::string> equation_names();
EquationInfo describe_equation(int row, int dimension);

// States are primitive, and hold the fields of one group.
class HostLaw : public Interface {
public:
    using State = FieldList<double>;

    virtual State to_primitive(const State& conserved) const = 0;
    virtual State to_conserved(const State& state) const = 0;
    virtual double auxiliary(const State& state) const = 0;
    virtual bool is_admissible(const State& state) const = 0;

    // `normal` is as in FaceLaw. For a law that follows a flow, its first entry is the flow through the face.
    virtual State flux(const State& state, const Point& normal) const = 0;
    virtual Speeds<double> speeds_between(const State& left, const State& right, const Point& normal) const = 0;

    // As in Marcher.
    virtual std::vector<double> take_flux_fault() = 0;
};

std::unique_ptr<HostLaw> make_host_law(const Equation& equation, int dimension);

// The fastest wave along x where a system's velocity is 0 and its other fields are as given: the speed of sound.
double wave_speed_at_rest(const Equation& equation, int dimension, const FieldValues& fields);

}  // namespace fluxmarch
