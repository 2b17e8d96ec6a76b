// Between the conserved variables, which are marched, and the primitive fields, which are reconstructed and shown.
#pragma once

#include <memory>

#include "kernels/numerics/equations/law.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// Fields lie one grid apart, and a law's auxiliary value follows the primitive ones.
class Conversion : public Interface {
public:
    virtual void to_primitive(const Real* conserved, Real* primitive) const = 0;
    // The same for some cells. It may work in place.
    virtual void to_primitive_of(const Block& block, const Real* conserved, Real* primitive) const = 0;
    // The same for a few cells, on the calling thread of a CPU.
    virtual void to_primitive_in(const Block& block, const Real* conserved, Real* primitive) const = 0;
    // It may work in place, and leaves a law's fixed fields as they are.
    virtual void to_conserved(const Real* primitive, Real* conserved) const = 0;
};

// Of a law that has a primitive form or an auxiliary value.
std::unique_ptr<Conversion> make_conversion(const Executor& executor, const Grid& grid, const LawSetup<Real>& law);
// Where density * q is conserved.
std::unique_ptr<Conversion> make_conversion(const Executor& executor, const Grid& grid, const Real* density,
                                            int fields);

}  // namespace fluxmarch
