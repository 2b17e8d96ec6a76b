#include "kernels/coefficients/regions.hpp"

#include "kernels/formula/evaluate.hpp"

namespace fluxmarch {
namespace {

struct EvaluateParts {
    const Instruction* instructions;
    const TabulatedPart* parts;
    Instant time;
    double* values;

    FLUXMARCH_INLINE void operator()(Index part) const {
        values[part] = evaluate_at<double>(instructions, parts[part].routine, OnlyTime{time.value()});
    }
};

struct NodeValues {
    Triple<Lanes<double>> place;
    Lanes<double> weight;
    // Of each lane's first field.
    Lanes<const Real*> q;
    Index field_stride;
    double time;
    const double* parts;
    DataValues data;

    FLUXMARCH_INLINE void load(const Instruction& instruction, const Run& run, const Input& input) const {
        if (instruction.op == Op::t || instruction.op == Op::table) {
            input.set_all(instruction.op == Op::t ? time : parts[instruction.table]);
            return;
        }
        if (instruction.op == Op::data) {
            input.read(data.of(instruction) + run.first[0], 1, run);
            return;
        }
        if (instruction.op == Op::q) {
            for_lanes(run, [&](int lane) {
                input.lanes[lane] = static_cast<double>(q[lane][instruction.table * field_stride]);
            });
            return;
        }
        const int axis = static_cast<int>(instruction.op);
        thread_per_cell ? input.set_all(along(axis, place)[0]) : input.read(place[axis].items, 1, run);
    }
};

struct FillRegions {
    VectorsOf<double> vertices;
    const Shape* kinds;
    const Id* first;
    const Id* corners;
    const Id* targets;
    const double* weights;
    const Instruction* instructions;
    Routine main;
    const double* parts;
    DataValues data;
    // A formula without x, y and z is its own mean.
    bool is_averaged;
    bool is_axisymmetric;
    Quadrature rule;
    Instant time;
    const Real* q;
    Index field_stride;
    SampleTarget target;
    FaultCheck check;

    FLUXMARCH_INLINE Index target_of(Index region) const { return targets != nullptr ? targets[region] : region; }
    FLUXMARCH_INLINE int nodes_of(Index region) const {
        if (weights != nullptr) {
            return first[region + 1] - first[region];
        }
        return is_averaged ? node_count(kinds[region], rule) : 1;
    }

    // A region with fewer nodes than its neighbours repeats its first, with no weight.
    FLUXMARCH_INLINE void load_node(Index region, int number, int lane, NodeValues& values) const {
        const bool has_node = number < nodes_of(region);
        const Index given = weights != nullptr ? first[region] + (has_node ? number : 0) : region;
        Point place = vertices[kinds != nullptr ? corners[first[region]] : given];
        values.weight[lane] = weights != nullptr && has_node ? weights[given] : 0.0;
        if (is_averaged) {
            const Node<double> node = node_of<double>(
                kinds[region], vertices.dimension, has_node ? number : 0,
                [&](int corner) { return vertices[corners[first[region] + corner]]; }, rule);
            place = place + node.offset;
            values.weight[lane] = has_node ? node.weight * (is_axisymmetric ? place[1] : 1.0) : 0.0;
        }
        for (int axis = 0; axis < 3; ++axis) {
            values.place[axis][lane] = place[axis];
        }
    }

    // Adds up differences from the first node, so that the mean of a constant is that constant to the last bit.
    FLUXMARCH_INLINE void operator()(const Run& run) const {
        NodeValues values;
        values.time = time.value();
        values.parts = parts;
        values.data = data;
        values.field_stride = field_stride;
        Lanes<double> base;
        Lanes<double> sum;
        Lanes<double> measure;
        int nodes = 1;
        for (int lane = 0; lane < run.lanes(); ++lane) {
            nodes = max(nodes, nodes_of(run.first[0] + lane));
            values.q[lane] = q != nullptr ? q + target_of(run.first[0] + lane) : nullptr;
            base[lane] = sum[lane] = measure[lane] = 0;
        }
        Registers registers;
        for (int number = 0; number < nodes; ++number) {
            for (int lane = 0; lane < run.lanes(); ++lane) {
                load_node(run.first[0] + lane, number, lane, values);
            }
            evaluate(instructions, main, run, values, registers);
            for_lanes(run, [&](int lane) {
                base[lane] = number == 0 ? registers[0][lane] : base[lane];
                sum[lane] += values.weight[lane] * (registers[0][lane] - base[lane]);
                measure[lane] += values.weight[lane];
            });
        }
        for (int lane = 0; lane < run.lanes(); ++lane) {
            const double mean = base[lane] + (measure[lane] != 0 ? sum[lane] / measure[lane] : 0.0);
            target.store(target_of(run.first[0] + lane), check.checked(mean, [&] { return run.first[0] + lane; }));
        }
    }
};

}  // namespace

Regions Regions::shapes(const Executor& executor, const Problem& problem, const Shapes& all) const {
    const auto centroid = [&all, &mesh = *problem.mesh](Index number) {
        return measure_of(all.kinds[number], all[number], mesh.vertices, mesh.dimension).centroid;
    };
    if (problem.scheme.quadrature == Quadrature::midpoint) {
        return points(executor, dimension, all.count(), centroid);
    }
    return {dimension,
            all.count(),
            vertices,
            {executor, "shapes", all.kinds},
            {executor, "shapes", all.first},
            {executor, "corners", all.corners},
            {},
            {},
            problem.mesh->is_axisymmetric,
            centroid};
}

Regions Regions::faces(const Executor& executor, const Problem& problem, const List<Id>& chosen) const {
    const Shapes& all = problem.mesh->face_shapes;
    const auto some = std::make_shared<Shapes>();
    for (const Id number : chosen) {
        some->add(all.kinds[number], all[number]);
    }
    Regions regions = shapes(executor, problem, *some);
    regions.centre = [some, centre = regions.centre](Index number) { return centre(number); };
    return regions;
}

void RegionSampling::fill(SampleTarget target, Instant time, const Real* q, bool is_in_loop) const {
    formula_.move_to(time);
    fill_regions({0, regions_.count}, target, time, q, is_in_loop);
}

void RegionSampling::fill_part(const IndexRange& entries, SampleTarget target, Instant time, const Real* q) const {
    if (targets_.count() < regions_.targets.size()) {
        targets_ = List<Id>::filled(regions_.targets.size());
        regions_.targets.read(0, targets_.count(), targets_.data());
    }
    if (const IndexRange regions = targets_.empty() ? entries : entries.among(targets_); regions.count() > 0) {
        formula_.move_to(time, regions);
        fill_regions(regions, target, time, q, true);
    }
}

void RegionSampling::fill_regions(const IndexRange& regions, SampleTarget target, Instant time, const Real* q,
                                  bool is_in_loop) const {
    if (!parts_.empty()) {
        for_each_index(executor_, "tabulate", {parts_.size(), 1},
                       EvaluateParts{formula_.instructions.data(), parts_.data(), time, part_values_.data()});
    }
    const bool has_place = formula_.variables.has_coordinates();
    for_each_run_in(executor_, "sample", {regions}, 1,
                    FillRegions{{regions_.vertices.data(), regions_.dimension},
                                regions_.kinds.data(),
                                regions_.first.data(),
                                regions_.corners.data(),
                                regions_.targets.data(),
                                regions_.weights.data(),
                                formula_.instructions.data(),
                                formula_.main,
                                part_values_.data(),
                                formula_.data(),
                                has_place && !regions_.kinds.empty(),
                                regions_.is_axisymmetric,
                                formula_.quadrature,
                                time,
                                q,
                                field_stride_,
                                target,
                                formula_.check(time, is_in_loop)});
}

std::optional<FormulaFault> RegionSampling::take_fault() const {
    return formula_.take_fault([&](Index region) {
        const Index first = regions_.first.empty() ? region : regions_.first.read(region);
        const Index vertex = regions_.kinds.empty() ? first : regions_.corners.read(first);
        Point place{};
        for (int axis = 0; axis < regions_.dimension; ++axis) {
            const VectorsOf<double> layout{nullptr, regions_.dimension};
            place[axis] = regions_.vertices.read(layout.first(vertex) + axis * layout.stride());
        }
        return place;
    });
}

}  // namespace fluxmarch
