#include "kernels/cartesian/sampling.hpp"

#include "kernels/formula/evaluate.hpp"

namespace fluxmarch {
namespace {

// The three-point Gauss rule, exact to degree 5. Node 0 is the centre.
constexpr int gauss_nodes = 3;

template <class Number>
FLUXMARCH_INLINE Number node_offset(int node) {
    const auto offset = Number(0.38729833462074168852);
    return node == 0 ? Number(0) : (node == 1 ? -offset : offset);
}

template <class Number>
FLUXMARCH_INLINE Number node_weight(int node, int nodes) {
    return nodes == 1 ? Number(1) : (node == 0 ? Number(4.0 / 9.0) : Number(5.0 / 18.0));
}

template <class Number>
struct LatticeAxis {
    Number lower;
    Number upper;
    Number cells;
    Number first;
    Index count;
    int nodes;

    FLUXMARCH_INLINE Number coordinate(Number point, int node) const {
        return Box::between(lower, upper, (first + point + node_offset<Number>(node)) / cells);
    }
};

// What both kernels know of a formula and its lattice.
template <class Number>
struct Context {
    Triple<LatticeAxis<Number>> axes;
    Number time;
    const Instruction* instructions;
    const TabulatedPart* parts;
    Number* tables;
    Index table_length;

    FLUXMARCH_INLINE Number* table(int part, int node) const {
        return tables + (part * gauss_nodes + node) * table_length;
    }

    FLUXMARCH_INLINE void load_coordinates(int axis, Index first, int node, const Run& run,
                                           Lanes<Number>& lanes) const {
        const LatticeAxis<Number> along = axes[axis];
        const auto start = static_cast<Number>(first);
        for_lanes(run, [&](int lane) { lanes[lane] = along.coordinate(start + static_cast<Number>(lane), node); });
    }
};

template <class Number>
FLUXMARCH_INLINE void broadcast(Number value, const Run& run, Lanes<Number>& lanes) {
    for_lanes(run, [&](int lane) { lanes[lane] = value; });
}

// Runs over (point along the part's axis, node, part).
template <class Number>
struct FillTables {
    Context<Number> context;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, Lanes<Number>& lanes) const {
        if (instruction.op == Op::t) {
            broadcast(context.time, run, lanes);
        } else {
            const int node = static_cast<int>(run.first[1]);
            context.load_coordinates(static_cast<int>(instruction.op), run.first[0], node, run, lanes);
        }
    }

    FLUXMARCH_INLINE void operator()(Run run) const {
        const int node = static_cast<int>(run.first[1]);
        const int number = static_cast<int>(run.first[2]);
        const TabulatedPart part = context.parts[number];
        const bool has_axis = part.axis != TabulatedPart::no_axis;
        const Index left = (has_axis ? context.axes[part.axis].count : 1) - run.first[0];
        if (left <= 0 || node >= (has_axis ? context.axes[part.axis].nodes : 1)) {
            return;
        }
        run.count = static_cast<int>(min<Index>(run.count, left));
        Registers<Number> registers;
        evaluate(context.instructions, part.routine, run, *this, registers);
        Number* const table = context.table(number, node) + run.first[0];
        for_lanes(run, [&](int lane) { table[lane] = registers[0][lane]; });
    }
};

// The inputs of a formula at one quadrature node of each point in a run.
template <class Number>
struct NodeInputs {
    const Context<Number>& context;
    Triple<int> node;
    const Real* q;
    Index q_stride;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, Lanes<Number>& lanes) const {
        if (instruction.op == Op::t) {
            broadcast(context.time, run, lanes);
        } else if (instruction.op == Op::q) {
            for_lanes(run, [&](int lane) { lanes[lane] = q[lane * q_stride]; });
        } else if (instruction.op == Op::table) {
            load_table(instruction.table, run, lanes);
        } else if (instruction.op == Op::x) {
            context.load_coordinates(0, run.first[0], node[0], run, lanes);
        } else {
            const int axis = static_cast<int>(instruction.op);
            broadcast(context.axes[axis].coordinate(static_cast<Number>(run.first[axis]), node[axis]), run, lanes);
        }
    }

    FLUXMARCH_INLINE void load_table(int part, const Run& run, Lanes<Number>& lanes) const {
        const int axis = context.parts[part].axis;
        if (axis == TabulatedPart::no_axis) {
            broadcast(*context.table(part, 0), run, lanes);
            return;
        }
        const Number* const values = context.table(part, node[axis]) + run.first[axis];
        if (axis == 0) {
            for_lanes(run, [&](int lane) { lanes[lane] = values[lane]; });
        } else {
            broadcast(*values, run, lanes);
        }
    }
};

template <class Number>
struct FillLattice {
    Context<Number> context;
    Routine main;
    Placing placing;
    Sign sign;
    const Real* q;
    Real* target;
    FaultRecord* fault;
    double time;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index at = placing.origin + run.first[0] * placing.stride[0] + run.first[1] * placing.stride[1] +
                         run.first[2] * placing.stride[2];
        Lanes<Number> mean;
        average(run, q != nullptr ? q + at : nullptr, mean);
        for (int lane = 0; lane < run.lanes(); ++lane) {
            const Index point = at + lane * placing.stride[0];
            if (placing.patch_of_point == nullptr || placing.patch_of_point[point] == placing.patch) {
                target[point] = checked(static_cast<Real>(mean[lane]), run, lane);
            }
        }
    }

    // Adds up differences from the centre, so that the mean of a constant is that constant to the last bit.
    FLUXMARCH_INLINE void average(const Run& run, const Real* q_of_run, Lanes<Number>& mean) const {
        const Triple<int> nodes{{context.axes[0].nodes, context.axes[1].nodes, context.axes[2].nodes}};
        Registers<Number> registers;
        Lanes<Number> centre;
        broadcast(Number(0), run, centre);
        broadcast(Number(0), run, mean);
        for (int number = 0; number < product(nodes); ++number) {
            const Triple<int> node{{number % nodes[0], number / nodes[0] % nodes[1], number / nodes[0] / nodes[1]}};
            evaluate(context.instructions, main, run, NodeInputs<Number>{context, node, q_of_run, placing.stride[0]},
                     registers);
            const Number weight = node_weight<Number>(node[0], nodes[0]) * node_weight<Number>(node[1], nodes[1]) *
                                  node_weight<Number>(node[2], nodes[2]);
            if (number == 0) {
                for_lanes(run, [&](int lane) { centre[lane] = registers[0][lane]; });
            } else {
                for_lanes(run, [&](int lane) { mean[lane] += weight * (registers[0][lane] - centre[lane]); });
            }
        }
        for_lanes(run, [&](int lane) { mean[lane] += centre[lane]; });
    }

    FLUXMARCH_INLINE Real checked(Real value, const Run& run, int lane) const {
        const bool is_finite = magnitude(value) <= largest_real;
        const bool has_its_sign = sign == Sign::any || value > 0 || (sign == Sign::not_negative && value == 0);
        if (is_finite && has_its_sign) {
            return value;
        }
        if (fault == nullptr) {
            // Round-off may take q just below zero, where a diffusivity such as q must not turn negative.
            return is_finite ? Real(0) : value;
        }
        // Threads may race here. Each writes a true fault in one store, and all write the same time.
        const Index mark =
            1 + run.first[0] + lane + context.axes[0].count * (run.first[1] + context.axes[1].count * run.first[2]);
        const Index earlier = fault->mark;
        if (earlier == 0 || (fault->time == time && mark < max(earlier, -earlier))) {
            fault->time = time;
            fault->mark = is_finite ? mark : -mark;
        }
        return value;
    }
};

}  // namespace

Sampling::Sampling(const Executor& executor, const Formula& formula, const Box& box, const Lattice& lattice,
                   const Placing& placing)
    : executor_(executor),
      box_(box),
      lattice_(lattice),
      placing_(placing),
      id_(formula.id),
      variables_(formula.variables),
      sign_(formula.sign),
      main_(formula.main),
      instructions_(executor, "formula", formula.instructions),
      parts_(executor, "formula parts", formula.tables),
      fault_(executor, "formula fault", 1) {
    for (const TabulatedPart& part : formula.tables) {
        if (part.axis != TabulatedPart::no_axis) {
            table_length_ = max(table_length_, lattice.count[part.axis]);
        }
    }
    tables_ = DeviceArray<double>(executor, "formula tables", parts_.size() * gauss_nodes * table_length_);
}

template <class Number>
void Sampling::fill(Real* target, double time, const Real* q, bool reports_faults) const {
    Context<Number> context{{},
                            static_cast<Number>(time),
                            instructions_.data(),
                            parts_.data(),
                            reinterpret_cast<Number*>(tables_.data()),
                            table_length_};
    for (int axis = 0; axis < 3; ++axis) {
        // A formula is its own mean along an axis that it does not depend on.
        const int nodes = lattice_.averaged[axis] && variables_.has_axis(axis) ? gauss_nodes : 1;
        context.axes[axis] = {static_cast<Number>(box_.lower[axis]),
                              static_cast<Number>(box_.upper[axis]),
                              static_cast<Number>(box_.cells[axis]),
                              static_cast<Number>(lattice_.first[axis]),
                              lattice_.count[axis],
                              nodes};
    }
    if (!parts_.empty()) {
        for_each_run(executor_, "tabulate", {{table_length_, gauss_nodes, parts_.size()}}, FillTables<Number>{context});
    }
    FaultRecord* const fault = reports_faults ? fault_.data() : nullptr;
    for_each_run(executor_, "sample", lattice_.count,
                 FillLattice<Number>{context, main_, placing_, sign_, q, target, fault, time});
}

void Sampling::fill_exactly(Real* target, double time, const Real* q) const { fill<double>(target, time, q, true); }

void Sampling::refill(Real* target, double time, const Real* q) const {
    fill<Real>(target, time, q, !variables_.has(Op::q));
}

std::optional<FormulaFault> Sampling::take_fault() const {
    const FaultRecord record = fault_.read(0);
    if (record.mark == 0) {
        return std::nullopt;
    }
    fault_.write(0, {});
    const Triple<Index> point = unflatten(std::abs(record.mark) - 1, lattice_.count[0], lattice_.count[1]);
    Point position{};
    for (int axis = 0; axis < 3; ++axis) {
        position[axis] = lattice_.first[axis] + static_cast<double>(point[axis]);
    }
    return FormulaFault{id_, record.mark > 0, box_.point(position), record.time};
}

}  // namespace fluxmarch
