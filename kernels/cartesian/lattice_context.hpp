// How a kernel evaluates the parts of a formula along the axes of a lattice.
#pragma once

#include "kernels/cartesian/lattice.hpp"
#include "kernels/formula/evaluate.hpp"

namespace fluxmarch {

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

// What kernels know of a formula and its lattice.
struct LatticeContext {
    Triple<LatticeAxis> axes;
    Instant time;
    const Instruction* instructions;
    const TabulatedPart* parts;
    double* tables;
    Index table_length;

    FLUXMARCH_INLINE Index number_of(const Triple<Index>& point) const {
        return point[0] + axes[0].count * (point[1] + axes[1].count * point[2]);
    }

    FLUXMARCH_INLINE double* table(int part, int node) const {
        return tables + (part * line_nodes + node) * table_length;
    }

    FLUXMARCH_INLINE void load_coordinates(int axis, Index first, int node, const Run& run, double* lanes) const {
        const LatticeAxis chosen = along(axis, axes);
        const auto start = static_cast<double>(first);
        for_lanes(run, [&](int lane) { lanes[lane] = chosen.coordinate(start + static_cast<double>(lane), node); });
    }
};

// The mean of value_at(node), which leaves it in register 0, is left there too. It adds up differences from the first
// node, so that the mean of a constant is that constant to the last bit.
template <class ValueAt, class Weight>
FLUXMARCH_INLINE void average(const Run& run, int nodes, Registers& registers, const ValueAt& value_at,
                              const Weight& weight_of) {
    Lanes<double> centre;
    Lanes<double> mean;
    if (nodes > 1 || thread_per_cell) {
        broadcast(0.0, run, centre);
        broadcast(0.0, run, mean);
    }
    FLUXMARCH_KEEP_LOOP
    for (int node = 0; node < nodes; ++node) {
        value_at(node);
        if (nodes == 1) {
            return;
        }
        if (node == 0) {
            for_lanes(run, [&](int lane) { centre[lane] = registers[0][lane]; });
        } else {
            const double weight = weight_of(node);
            for_lanes(run, [&](int lane) { mean[lane] += weight * (registers[0][lane] - centre[lane]); });
        }
    }
    for_lanes(run, [&](int lane) { registers[0][lane] = mean[lane] + centre[lane]; });
}

struct TableInputs {
    const LatticeContext& context;
    int node;
    double time;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, const Input& input) const {
        if (instruction.op == Op::t) {
            input.set_all(time);
        } else {
            context.load_coordinates(static_cast<int>(instruction.op), run.first[0], node, run, input.lanes);
        }
    }
};

// Leaves in register 0 the means of one part, at a run of points along its axis. With a `node`, its values there.
FLUXMARCH_INLINE void average_part(const LatticeContext& context, int number, const Run& run, double time,
                                   Registers& registers, int node = -1) {
    const TabulatedPart part = context.parts[number];
    const LineRule<double> rule = along(part.axis, context.axes).rule;
    average(
        run, node < 0 ? rule.nodes() : 1, registers,
        [&](int later) {
            evaluate(context.instructions, part.routine, run, TableInputs{context, max(node, later), time}, registers);
        },
        [&](int later) { return rule.weight(later); });
}

}  // namespace fluxmarch
