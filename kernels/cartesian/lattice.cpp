#include "kernels/cartesian/lattice_context.hpp"

namespace fluxmarch {
namespace {

using Context = LatticeContext;

// Runs over (point along the part's axis, node, part). For a sum of products, times take the place of the nodes.
struct FillTables {
    Context context;
    ProductTables means;
    Array<Instant, ProductTables::most_times> times;

    FLUXMARCH_INLINE void operator()(Run run) const {
        const bool takes_means = means.products > 0;
        const int node = takes_means ? 0 : static_cast<int>(run.first[1]);
        const int number = static_cast<int>(run.first[2]);
        const TabulatedPart part = context.parts[number];
        const bool has_axis = part.axis != TabulatedPart::no_axis;
        const LatticeAxis axis = along(part.axis, context.axes);
        const Index left = (has_axis ? axis.count : 1) - run.first[0];
        if (left <= 0 || node >= (has_axis ? axis.rule.nodes() : 1)) {
            return;
        }
        run.count = static_cast<int>(min<Index>(run.count, left));
        const double time = (takes_means ? times[static_cast<int>(run.first[1])] : context.time).value();
        Registers registers;
        average_part(context, number, run, time, registers, takes_means ? -1 : node);
        double* const table = takes_means ? means.values + run.first[1] * means.size_of_a_time() + number * means.length
                                          : context.table(number, node);
        for_lanes(run, [&](int lane) { table[run.first[0] + lane] = registers[0][lane]; });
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
            broadcast(context.time.value(), run, lanes);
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
            broadcast(
                along(axis, context.axes).coordinate(static_cast<double>(along(axis, run.first)), along(axis, node)),
                run, lanes);
        }
    }

    FLUXMARCH_INLINE void load_table(int part, const Run& run, Lanes<double>& lanes) const {
        const int axis = context.parts[part].axis;
        if (axis == TabulatedPart::no_axis) {
            broadcast(*context.table(part, 0), run, lanes);
            return;
        }
        const double* const values = context.table(part, along(axis, node)) + along(axis, run.first);
        if (axis == 0) {
            for_lanes(run, [&](int lane) { lanes[lane] = values[lane]; });
        } else {
            broadcast(*values, run, lanes);
        }
    }
};

struct MeanOverNodes {
    Routine main;

    FLUXMARCH_INLINE void operator()(const Context& context, const LatticeLayout& layout, const Run& run, const Real* q,
                                     Registers& registers) const {
        const Triple<int> nodes{
            {context.axes[0].rule.nodes(), context.axes[1].rule.nodes(), context.axes[2].rule.nodes()}};
        Triple<int> node{};
        average(
            run, product(nodes), registers,
            [&](int number) {
                node = {{number % nodes[0], number / nodes[0] % nodes[1], number / nodes[0] / nodes[1]}};
                evaluate(context.instructions, main, run,
                         NodeInputs{context, node, q, layout.stride[0], layout.field_stride}, registers);
            },
            [&](int /*number*/) {
                return context.axes[0].rule.weight(node[0]) * context.axes[1].rule.weight(node[1]) *
                       context.axes[2].rule.weight(node[2]);
            });
    }
};

struct SumOfProducts {
    ProductTables tables;

    FLUXMARCH_INLINE void operator()(const Context& /*context*/, const LatticeLayout& /*layout*/, const Run& run,
                                     const Real* /*q*/, Registers& registers) const {
        broadcast(0.0, run, registers[0]);
        tables.for_each_product(0, run.first, [&](const double* along_x, double factor) {
            for_lanes(run, [&](int lane) { registers[0][lane] += factor * along_x[lane]; });
        });
    }
};

// find_mean leaves the values in register 0.
template <class FindMean>
struct FillLattice {
    Context context;
    FindMean find_mean;
    LatticeLayout layout;
    const Real* q;
    SampleTarget target;
    FaultCheck check;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index at = layout.origin + run.first[0] * layout.stride[0] + run.first[1] * layout.stride[1] +
                         run.first[2] * layout.stride[2];
        Registers registers;
        find_mean(context, layout, run, shifted(q, at), registers);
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
};

}  // namespace

LatticeSampling::LatticeSampling(const Executor& executor, const Formula& formula, const Box& box,
                                 const Lattice& lattice, const LatticeLayout& layout)
    : executor_(executor),
      box_(box),
      lattice_(lattice),
      layout_(layout),
      formula_(executor, formula),
      products_(formula.products),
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

LatticeContext LatticeSampling::context_at(Instant time) const {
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
    return context;
}

void LatticeSampling::tabulate(const std::vector<Instant>& times, double* values) const {
    FillTables fill{context_at(0), product_tables(values), {}};
    std::copy(times.begin(), times.end(), fill.times.items);
    for_each_run(executor_, "tabulate", {{table_length_, static_cast<Index>(times.size()), parts_.size()}}, fill);
}

void LatticeSampling::fill(SampleTarget target, Instant time, const Real* q, bool is_in_loop) const {
    const Context context = context_at(time);
    if (!parts_.empty()) {
        for_each_run(executor_, "tabulate", {{table_length_, products_ > 0 ? 1 : line_nodes, parts_.size()}},
                     FillTables{context, product_tables(tables_.data()), {{time}}});
    }
    const auto sample = [&](auto find_mean) {
        for_each_run(
            executor_, "sample", lattice_.count,
            FillLattice<decltype(find_mean)>{context, find_mean, layout_, q, target, formula_.check(time, is_in_loop)});
    };
    products_ > 0 ? sample(SumOfProducts{product_tables(tables_.data())}) : sample(MeanOverNodes{formula_.main});
}

std::optional<FormulaFault> LatticeSampling::take_fault() const {
    return formula_.take_fault([&](Index number) {
        const Triple<Index> point = unflatten(number, lattice_.count[0], lattice_.count[1]);
        return box_.point(lattice_.first + Point{{static_cast<double>(point[0]), static_cast<double>(point[1]),
                                                  static_cast<double>(point[2])}});
    });
}

}  // namespace fluxmarch
