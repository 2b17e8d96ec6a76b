// A way to bring a marcher's state closer to a steady one.
#pragma once

#include "kernels/marcher.hpp"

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
    // False while further steps would mend an error that the residual is too coarse to show.
    virtual bool is_polished() const { return true; }
};

}  // namespace fluxmarch
