// A way to bring a marcher's state closer to a steady one.
#pragma once

#include "host/steady/sparse_matrix.hpp"
#include "host/support/archive.hpp"
#include "host/support/errors.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class Iteration {
public:
    Iteration() = default;
    Iteration(const Iteration&) = delete;
    Iteration& operator=(const Iteration&) = delete;
    virtual ~Iteration() = default;

    // Takes one step. Returns false if its matrix is singular.
    virtual bool advance() = 0;
    virtual Residual measure() = 0;

    // The steps between two measurements, and those that may pass at first with no fall of the residual.
    virtual Index stride() const = 0;
    virtual Index patience() const = 0;
    // How far any cell may still move, which a small residual does not tell. `residual` was measured at this step.
    virtual double change_to_come(const Residual& residual, Index step) = 0;
    // Takes a last look at a state that seems steady. Says why it is not the answer, or nothing. `span` is the range of
    // q over the first guess and this state.
    virtual std::string review(Index step, double span, Warnings& warnings) = 0;

    // Empty for a method that assembles no matrix.
    virtual LinearSystem system() { return {}; }

    virtual void keep(Archive& /*archive*/) {}
};

}  // namespace fluxmarch
