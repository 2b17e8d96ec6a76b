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
    DataValues data;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, const Input& input) const {
        if (instruction.op == Op::t) {
            input.set_all(context.time.value());
        } else if (instruction.op == Op::q) {
            input.read(q + instruction.table * field_stride, q_stride, run);
        } else if (instruction.op == Op::data) {
            input.read(data.of(instruction) + context.number_of(run.first), 1, run);
        } else if (instruction.op == Op::table) {
            load_table(instruction.table, run, input);
        } else if (instruction.op == Op::x) {
            context.load_coordinates(0, run.first[0], node[0], run, input.lanes);
        } else {
            const int axis = static_cast<int>(instruction.op);
            input.set_all(
                along(axis, context.axes).coordinate(static_cast<double>(along(axis, run.first)), along(axis, node)));
        }
    }

    FLUXMARCH_INLINE void load_table(int part, const Run& run, const Input& input) const {
        const int axis = context.parts[part].axis;
        if (axis == TabulatedPart::no_axis) {
            input.set_all(*context.table(part, 0));
            return;
        }
        const double* const values = context.table(part, along(axis, node)) + along(axis, run.first);
        axis == 0 ? input.read(values, 1, run) : input.set_all(*values);
    }
};

struct MeanOverNodes {
    Routine main;
    DataValues data;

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
                         NodeInputs{context, node, q, layout.stride[0], layout.field_stride, data}, registers);
            },
            [&](int /*number*/) {
                return context.axes[0].rule.weight(node[0]) * context.axes[1].rule.weight(node[1]) *
                       context.axes[2].rule.weight(node[2]);
            });
    }

    void into(double* result, const Context& context, const LatticeLayout& layout, const Run& run, const Real* q,
              Registers& registers) const {
        if (context.axes[0].rule.nodes() * context.axes[1].rule.nodes() * context.axes[2].rule.nodes() == 1) {
            evaluate_into(result, context.instructions, main, run,
                          NodeInputs{context, {}, q, 1, layout.field_stride, data}, registers);
            return;
        }
        (*this)(context, layout, run, q, registers);
        std::copy_n(registers[0].items, result != registers[0].items ? run.lanes() : 0, result);
    }
};

struct SumOfProducts {
    ProductTables tables;

    FLUXMARCH_INLINE void operator()(const Context& context, const LatticeLayout& layout, const Run& run, const Real* q,
                                     Registers& registers) const {
        into(registers[0].items, context, layout, run, q, registers);
    }

    FLUXMARCH_INLINE void into(double* result, const Context& /*context*/, const LatticeLayout& /*layout*/,
                               const Run& run, const Real* /*q*/, Registers& /*registers*/) const {
        // A CPU's time goes into the stores, so the first two products share theirs.
        int taken = 0;
        const double* first = nullptr;
        double of_first = 0;
        tables.for_each_product(0, run.first, [&](const double* along_x, double factor) {
            if (taken == 0) {
                first = along_x;
                of_first = factor;
            } else if (taken == 1) {
                for_lanes(run, [=](int lane) { result[lane] = of_first * first[lane] + factor * along_x[lane]; });
            } else {
                for_lanes(run, [=](int lane) { result[lane] += factor * along_x[lane]; });
            }
            ++taken;
        });
        if (taken == 1) {
            for_lanes(run, [=](int lane) { result[lane] = of_first * first[lane]; });
        }
    }
};

// Where a formula may work out a row.
[[maybe_unused]] double* room_for(double* row, Registers& /*registers*/) { return row; }
[[maybe_unused]] double* room_for(float* /*row*/, Registers& registers) { return registers[0].items; }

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
                target.store(point, check.checked(mean[lane], [&] { return context.number_of(run.first) + lane; }));
            }
        }
    }

    // For a CPU's window, with a formula that reports no fault. As FaultCheck does, it takes a negative value as 0.
    void fill_unchecked(const Run& run) const {
        const Index at =
            layout.origin + run.first[0] + run.first[1] * layout.stride[1] + run.first[2] * layout.stride[2];
        Real* const row = target.values + at;
        Registers registers;
        double* const mean = room_for(row, registers);
        find_mean.into(mean, context, layout, run, q + at, registers);
        if (check.sign != Sign::any) {
            for_lanes(run, [=](int lane) {
                const auto value = static_cast<Real>(mean[lane]);
                row[lane] = value < 0 && value >= -largest_real ? Real(0) : value;
            });
        } else if constexpr (!std::is_same_v<Real, double>) {
            for_lanes(run, [=](int lane) { row[lane] = static_cast<Real>(mean[lane]); });
        }
    }

    // The usual case, in a loop that vectorises.
    FLUXMARCH_INLINE bool store_if_sound(const Run& run, const Lanes<double>& mean, Real* row) const {
        const Real least = check.least();
        // As wide as a number, so that the loop need not pack its tests.
        using Flag = std::conditional_t<sizeof(Real) == 8, std::int64_t, std::int32_t>;
        Flag unsound = 0;
        FLUXMARCH_SIMD(reduction(| : unsound))
        for (int lane = 0; lane < run.lanes(); ++lane) {
            const auto value = static_cast<Real>(mean[lane]);
            row[lane] = value;
            unsound |= (value >= least ? Flag{0} : Flag{-1}) | (value > largest_real ? Flag{-1} : Flag{0});
        }
        return unsound == 0;
    }
};

}  // namespace

LatticeSampling::LatticeSampling(const Executor& executor, const Formula& formula, const Box& box,
                                 const Lattice& lattice, const LatticeLayout& layout)
    : executor_(executor),
      box_(box),
      lattice_(lattice),
      layout_(layout),
      formula_(executor, formula, {product(lattice.count), [&](Index number) { return lattice.place(box, number); }}),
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

template <class Use>
void LatticeSampling::with_kernel(SampleTarget target, const Real* q, bool is_in_loop, const Use& use) const {
    const auto use_with = [&](auto find_mean) {
        use(FillLattice<decltype(find_mean)>{context_at(time_), find_mean, layout_, q, target,
                                             formula_.check(time_, is_in_loop)});
    };
    products_ > 0 ? use_with(SumOfProducts{product_tables(tables_.data())})
                  : use_with(MeanOverNodes{formula_.main, formula_.data()});
}

void LatticeSampling::fill(SampleTarget target, Instant time, const Real* q, bool is_in_loop) const {
    time_ = time;
    formula_.move_to(time);
    if (!parts_.empty()) {
        for_each_run(executor_, "tabulate", {{table_length_, products_ > 0 ? 1 : line_nodes, parts_.size()}},
                     FillTables{context_at(time), product_tables(tables_.data()), {{time}}});
    }
    with_kernel(target, q, is_in_loop, [&](const auto& kernel) {
        Block{{}, lattice_.count}.for_each_around(
            left_out_, [&](const Block& points) { for_each_run_in(executor_, "sample", points, kernel); });
    });
}

// Any other formula must report a fault as soon as a state has come to its time.
bool LatticeSampling::leave_out(const Block& points) const {
    const bool is_faultless = !thread_per_cell && (products_ > 0 || formula_.variables.has(Op::q));
    left_out_ = is_faultless ? points : Block{};
    return is_faultless;
}

void LatticeSampling::fill_block([[maybe_unused]] const Block& points, Real* values, const Real* q) const {
    with_kernel({values}, q, true, [&]([[maybe_unused]] const auto& kernel) {
        if constexpr (!thread_per_cell) {
            visit_runs(points, [&](const Run& run) { kernel.fill_unchecked(run); });
        }
    });
}

std::optional<FormulaFault> LatticeSampling::take_fault() const {
    return formula_.take_fault([&](Index number) { return lattice_.place(box_, number); });
}

}  // namespace fluxmarch
