// The table of equations. A row has a `name`, a `Law` for each precision and dimension, and describe(dimension).
#pragma once

#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"
#include "kernels/numerics/equations/custom.hpp"
#include "kernels/numerics/equations/gas.hpp"
#include "kernels/numerics/equations/shallow_water.hpp"
#include "kernels/numerics/equations/vector_burgers.hpp"

namespace fluxmarch {

using Equations = Table<AdvectionEquation, BurgersEquation, DiffusionEquation, VectorBurgersEquation, GasEquation,
                        FlatShallowWaterEquation, ShallowWaterEquation, CustomEquation, CustomSystemEquation>;

}  // namespace fluxmarch
