#include "kernels/cartesian/lattice.hpp"

#include "kernels/formula/evaluate.hpp"

namespace fluxmarch {
namespace {

struct LatticeAxis {
    double lower;
    double upper;
    double cells;
    double first;
    Index count;
    LineRule<double> rule;
    // Null along an even axis.
    const double* faces;
    // Of a box that is a window: the cells before it, and whether it reaches across a periodic side.
    double skipped;
    bool wraps;

    FLUXMARCH_INLINE double coordinate(double point, int node) const {
        point += skipped;
        point -= wraps ? cells * static_cast<double>(static_cast<int>(point / cells)) : 0.0;
        const double position = first + point + rule.offset(node);
        return faces != nullptr ? Box::among(faces, static_cast<Index>(cells), position)
                                : Box::between(lower, upper, position / cells);
    }
};

// What both kernels know of a formula and its lattice.
struct Context {
    Triple<LatticeAxis> axes;
    double time;
    const Instruction* instructions;
    const TabulatedPart* parts;
    double* tables;
    Index table_length;

    FLUXMARCH_INLINE double* table(int part, int node) const {
        return tables + (part * line_nodes + node) * table_length;
    }

    FLUXMARCH_INLINE void load_coordinates(int axis, Index first, int node, const Run& run,
                                           Lanes<double>& lanes) const {
        const LatticeAxis along = axes[axis];
        const auto start = static_cast<double>(first);
        for_lanes(run, [&](int lane) { lanes[lane] = along.coordinate(start + static_cast<double>(lane), node); });
    }
};

// Runs over (point along the part's axis, node, part).
struct FillTables {
    Context context;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, Lanes<double>& lanes) const {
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
        if (left <= 0 || node >= (has_axis ? context.axes[part.axis].rule.nodes() : 1)) {
            return;
        }
        run.count = static_cast<int>(min<Index>(run.count, left));
        Registers registers;
        evaluate(context.instructions, part.routine, run, *this, registers);
        double* const table = context.table(number, node) + run.first[0];
        for_lanes(run, [&](int lane) { table[lane] = registers[0][lane]; });
    }
};

// The inputs of a formula at one quadrature node of each point in a run.
struct NodeInputs {
    const Context& context;
    Triple<int> node;
    const Real* q;
    Index q_stride;
    Index field_stride;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, Lanes<double>& lanes) const {
        if (instruction.op == Op::t) {
            broadcast(context.time, run, lanes);
        } else if (instruction.op == Op::q) {
            for_lanes(run, [&](int lane) {
                lanes[lane] = static_cast<double>(q[instruction.table * field_stride + lane * q_stride]);
            });
        } else if (instruction.op == Op::table) {
            load_table(instruction.table, run, lanes);
        } else if (instruction.op == Op::x) {
            context.load_coordinates(0, run.first[0], node[0], run, lanes);
        } else {
            const int axis = static_cast<int>(instruction.op);
            broadcast(context.axes[axis].coordinate(static_cast<double>(run.first[axis]), node[axis]), run, lanes);
        }
    }

    FLUXMARCH_INLINE void load_table(int part, const Run& run, Lanes<double>& lanes) const {
        const int axis = context.parts[part].axis;
        if (axis == TabulatedPart::no_axis) {
            broadcast(*context.table(part, 0), run, lanes);
            return;
        }
        const double* const values = context.table(part, node[axis]) + run.first[axis];
        if (axis == 0) {
            for_lanes(run, [&](int lane) { lanes[lane] = values[lane]; });
        } else {
            broadcast(*values, run, lanes);
        }
    }
};

struct FillLattice {
    Context context;
    Routine main;
    LatticeLayout layout;
    const Real* q;
    SampleTarget target;
    FaultCheck check;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index at = layout.origin + run.first[0] * layout.stride[0] + run.first[1] * layout.stride[1] +
                         run.first[2] * layout.stride[2];
        Registers registers;
        average(run, q != nullptr ? q + at : nullptr, registers);
        const Lanes<double>& mean = registers[0];
        if (!thread_per_cell && layout.patch_of_point == nullptr && layout.stride[0] == 1 && target.values != nullptr &&
            store_if_sound(run, mean, target.values + at)) {
            return;
        }
        for (int lane = 0; lane < run.lanes(); ++lane) {
            const Index point = at + lane * layout.stride[0];
            if (layout.patch_of_point == nullptr || layout.patch_of_point[point] == layout.patch) {
                target.store(point, check.checked(mean[lane], [&] {
                    return run.first[0] + lane +
                           context.axes[0].count * (run.first[1] + context.axes[1].count * run.first[2]);
                }));
            }
        }
    }

    // The usual case, in a loop that vectorises.
    FLUXMARCH_INLINE bool store_if_sound(const Run& run, const Lanes<double>& mean, Real* row) const {
        return max_over_lanes(run.lanes(), [&, rule = check](int lane) {
                   row[lane] = static_cast<Real>(mean[lane]);
                   return rule.admits(row[lane]) ? Real(0) : Real(1);
               }) == 0;
    }

    // Adds up differences from the centre, so that the mean of a constant is that constant to the last bit. The
    // mean is left in register 0.
    FLUXMARCH_INLINE void average(const Run& run, const Real* q_of_run, Registers& registers) const {
        const Triple<int> nodes{
            {context.axes[0].rule.nodes(), context.axes[1].rule.nodes(), context.axes[2].rule.nodes()}};
        Lanes<double> centre;
        Lanes<double> mean;
        if (product(nodes) > 1 || thread_per_cell) {
            broadcast(0.0, run, centre);
            broadcast(0.0, run, mean);
        }
        for (int number = 0; number < product(nodes); ++number) {
            const Triple<int> node{{number % nodes[0], number / nodes[0] % nodes[1], number / nodes[0] / nodes[1]}};
            evaluate(context.instructions, main, run,
                     NodeInputs{context, node, q_of_run, layout.stride[0], layout.field_stride}, registers);
            const double weight = context.axes[0].rule.weight(node[0]) * context.axes[1].rule.weight(node[1]) *
                                  context.axes[2].rule.weight(node[2]);
            if (product(nodes) == 1) {
                return;
            }
            if (number == 0) {
                for_lanes(run, [&](int lane) { centre[lane] = registers[0][lane]; });
            } else {
                for_lanes(run, [&](int lane) { mean[lane] += weight * (registers[0][lane] - centre[lane]); });
            }
        }
        for_lanes(run, [&](int lane) { registers[0][lane] = mean[lane] + centre[lane]; });
    }
};

}  // namespace

LatticeSampling::LatticeSampling(const Executor& executor, const Formula& formula, const Box& box,
                                 const Lattice& lattice, const LatticeLayout& layout)
    : executor_(executor),
      box_(box),
      lattice_(lattice),
      layout_(layout),
      formula_(executor, formula),
      parts_(executor, "formula parts", formula.tables) {
    for (int axis = 0; axis < box.dimension; ++axis) {
        if (box.faces[axis] && formula.variables.has_axis(axis)) {
            faces_[axis] = {executor, "faces", *box.faces[axis]};
        }
    }
    for (const TabulatedPart& part : formula.tables) {
        if (part.axis != TabulatedPart::no_axis) {
            table_length_ = max(table_length_, lattice.count[part.axis]);
        }
    }
    tables_ = DeviceArray<double>(executor, "formula tables", parts_.size() * line_nodes * table_length_);
}

void LatticeSampling::fill(SampleTarget target, double time, const Real* q, bool is_in_loop) const {
    Context context{{}, time, formula_.instructions.data(), parts_.data(), tables_.data(), table_length_};
    for (int axis = 0; axis < 3; ++axis) {
        // A formula is its own mean along an axis that it does not depend on.
        const bool is_averaged = lattice_.averaged[axis] && formula_.variables.has_axis(axis);
        context.axes[axis] = {box_.lower[axis],
                              box_.upper[axis],
                              static_cast<double>(box_.whole(axis)),
                              lattice_.first[axis],
                              lattice_.count[axis],
                              LineRule<double>::of(is_averaged ? formula_.quadrature : Quadrature::midpoint),
                              faces_[axis].data(),
                              static_cast<double>(box_.first_cell[axis]),
                              box_.wraps(axis)};
    }
    if (!parts_.empty()) {
        for_each_run(executor_, "tabulate", {{table_length_, line_nodes, parts_.size()}}, FillTables{context});
    }
    for_each_run(executor_, "sample", lattice_.count,
                 FillLattice{context, formula_.main, layout_, q, target, formula_.check(time, is_in_loop)});
}

std::optional<FormulaFault> LatticeSampling::take_fault() const {
    return formula_.take_fault([&](Index number) {
        const Triple<Index> point = unflatten(number, lattice_.count[0], lattice_.count[1]);
        return box_.point(lattice_.first + Point{{static_cast<double>(point[0]), static_cast<double>(point[1]),
                                                  static_cast<double>(point[2])}});
    });
}

}  // namespace fluxmarch
