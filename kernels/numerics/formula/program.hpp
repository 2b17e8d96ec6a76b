// A formula compiled for a small register machine.
#pragma once

#include <memory>
#include <vector>

#include "kernels/numerics/formula/data_field.hpp"
#include "kernels/numerics/formula/operations.hpp"
#include "kernels/numerics/maths/quadrature.hpp"

namespace fluxmarch {

// The compiler evaluates the deepest operand first, so the need grows with the logarithm of a formula's size.
constexpr int formula_registers = 24;

struct Instruction {
    Op op = Op::number;
    std::uint8_t target = 0;
    Triple<std::uint8_t> operands{};
    // The number of a table, or of the field that stands for q.
    std::uint8_t table = 0;
    // Or the place of a datum in Formula::data.
    double number = 0;
};

// Instructions [begin, end), which leave their value in register 0.
struct Routine {
    int begin = 0;
    int end = 0;
};

// A part of a formula that depends on t and at most one coordinate. It is evaluated once along that axis, and
// looked up everywhere else: sin(x)*cos(y) then costs one product a point.
struct TabulatedPart {
    static constexpr int no_axis = -1;

    int axis = no_axis;
    Routine routine;
};

enum class Sign : std::uint8_t { any, not_negative, positive };

constexpr int most_products = 4;

// Data of t alone stand in a formula as a number, which the host replaces at each time.
struct SeriesUse {
    int instruction;
    std::shared_ptr<const DataField> series;
};

struct Formula {
    // The driver's own number for this formula, which comes back in a fault.
    int id = 0;
    Variables variables;
    Sign sign = Sign::any;
    Quadrature quadrature = Quadrature::gauss;
    // The value, when there are no variables.
    double constant = 0;
    std::vector<Instruction> instructions;
    Routine main;
    std::vector<TabulatedPart> tables;
    // If not 0, it is a sum of so many products, each with one table for each axis, and `main` is empty. Its mean over
    // a cell is then the same sum of the tables' means.
    int products = 0;
    std::vector<std::shared_ptr<const DataField>> data{};
    std::vector<SeriesUse> series{};

    bool is_constant() const { return variables.none(); }
    bool is_zero() const { return is_constant() && constant == 0; }
};

}  // namespace fluxmarch
