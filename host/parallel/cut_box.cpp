#include <limits>

#include "host/parallel/subdomain.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

// The least area of cuts. One across x costs more, since it shortens rows and its cells lie far apart in memory.
std::optional<Triple<int>> arrange_blocks(const Box& box, int ranks) {
    const Point cost_of_a_face{{1.5, 1.01, 1}};
    std::optional<Triple<int>> best;
    double least = std::numeric_limits<double>::infinity();
    for (int x = 1; x <= ranks; ++x) {
        for (int y = 1; ranks % x == 0 && y <= ranks / x; ++y) {
            const Triple<int> blocks{{x, y, ranks / x / y}};
            bool fits = x * y * blocks[2] == ranks;
            double cost = 0;
            for (int axis = 0; axis < 3; ++axis) {
                fits = fits && blocks[axis] <= box.cells[axis];
                cost += cost_of_a_face[axis] * (blocks[axis] - 1) * static_cast<double>(box.line_count(axis));
            }
            if (fits && cost < least) {
                least = cost;
                best = blocks;
            }
        }
    }
    return best;
}

// A deeper halo lets more stages pass through memory together, but its cells are stored and computed twice.
int stages_between_exchanges(const Problem& problem, const Triple<int>& blocks, bool needs_buffers) {
    constexpr Index deepest = 32;
    const Index cells_for_a_layer = needs_buffers ? 32 : 16;
    Index depth = problem.lets_stages_wait() && problem.integrator != IntegratorKind::rkl2 ? deepest : 1;
    for (int axis = 0; axis < 3; ++axis) {
        if (blocks[axis] > 1) {
            depth =
                min(depth, problem.box.cells[axis] / blocks[axis] / cells_for_a_layer / stencil_radius(problem.scheme));
        }
    }
    const int stages = max(problem.most_stages(), 1);
    return max(static_cast<int>(depth) / stages * stages, 1);
}

Block moved_by(const Triple<Index>& shift, Block block) {
    for (int axis = 0; axis < 3; ++axis) {
        block.begin[axis] += shift[axis];
        block.end[axis] += shift[axis];
    }
    return block;
}

// Places count in the whole box, and go on past a periodic side.
struct Cutting {
    const Box& box;
    Triple<bool> periodic;
    Triple<int> blocks;
    Index layers;
    // One stage alone reads along the axes only.
    bool needs_corners;

    Block owned(int rank) const { return block_of_rank(box, blocks, rank); }

    Block with_halo(int rank) const {
        Block block = owned(rank);
        for (int axis = 0; axis < 3; ++axis) {
            block.begin[axis] -= blocks[axis] > 1 ? layers : 0;
            block.end[axis] += blocks[axis] > 1 ? layers : 0;
            block = periodic[axis] ? block : block.cut(axis, 0, box.cells[axis]);
        }
        return block;
    }

    // Calls visit(where the receiver sees it, where the sender does) for each halo region.
    template <class Visit>
    void for_each_region(int sender, int receiver, const Visit& visit) const {
        Block turns;
        for (int axis = 0; axis < 3; ++axis) {
            const Index most = periodic[axis] && blocks[axis] > 1 ? divide_up(layers, box.cells[axis]) : 0;
            turns.begin[axis] = -most;
            turns.end[axis] = most + 1;
        }
        const Block own = owned(receiver);
        turns.for_each_cell([&](const Triple<Index>& turn) {
            const Triple<Index> shift{{turn[0] * box.cells[0], turn[1] * box.cells[1], turn[2] * box.cells[2]}};
            const Block region = with_halo(receiver).within(moved_by(shift, owned(sender)));
            int axes_apart = 0;
            for (int axis = 0; axis < 3; ++axis) {
                axes_apart += region.end[axis] <= own.begin[axis] || region.begin[axis] >= own.end[axis] ? 1 : 0;
            }
            if (!region.is_empty() && (axes_apart == 1 || (axes_apart > 1 && needs_corners))) {
                visit(region, moved_by({{-shift[0], -shift[1], -shift[2]}}, region));
            }
        });
    }
};

// No owned cell feels the far side of a halo. An axis with two such sides is closed on itself, which costs least.
BoundaryMap boundaries_of(const Block& block, const Problem& whole, PatchNumber patch_of_a_cut) {
    const Box& box = whole.box;
    const Box window = box.window(block);
    const auto is_boundary = [&](int axis, int end) {
        return !whole.boundaries.periodic[axis] &&
               (end == 0 ? block.begin[axis] == 0 : block.end[axis] == box.cells[axis]);
    };
    BoundaryMap map;
    map.crossed_patches = whole.boundaries.crossed_patches;
    for (int axis = 0; axis < box.dimension; ++axis) {
        map.periodic[axis] = !is_boundary(axis, 0) && !is_boundary(axis, 1);
    }
    for (int end = 0; end < 2; ++end) {
        Index first_line = end * box.line_count();
        for (int axis = 0; axis < box.dimension; first_line += box.line_count(axis++)) {
            Triple<Index> plane = box.cells;
            plane[axis] = 1;
            Block{{}, window.cells}.cut(axis, 0, 1).for_each_cell([&](const Triple<Index>& cell) {
                const auto place = [&](int along) { return along == axis ? 0 : window.in_whole(along, cell[along]); };
                const Index line = first_line + number_in(plane, {{place(0), place(1), place(2)}});
                map.patch_of_face.push_back(is_boundary(axis, end) ? whole.boundaries.patch_of_face.data()[line]
                                                                   : patch_of_a_cut);
            });
        }
    }
    return map;
}

}  // namespace

Block block_of_rank(const Box& box, const Triple<int>& blocks, int rank) {
    Block block;
    for (int axis = 0; axis < 3; rank /= blocks[axis++]) {
        const Index place = rank % blocks[axis];
        block.begin[axis] = box.cells[axis] * place / blocks[axis];
        block.end[axis] = box.cells[axis] * (place + 1) / blocks[axis];
    }
    return block;
}

std::optional<Subdomain> cut_box(Problem& problem, Communicator& communicator, bool may_fuse) {
    const Box box = problem.box;
    const std::optional<Triple<int>> blocks = arrange_blocks(box, communicator.size);
    if (!blocks) {
        return std::nullopt;
    }
    Part part;
    part.exchange = communicator.exchange();
    const bool are_slabs = (*blocks)[box.dimension - 1] == communicator.size;
    part.depth = may_fuse ? stages_between_exchanges(problem, *blocks, !are_slabs) : 1;
    part.travels_in_place = are_slabs && part.depth > 1;
    const Cutting cutting{box, problem.boundaries.periodic, *blocks, Index{part.depth} * stencil_radius(problem.scheme),
                          part.depth > 1};
    const Block held = cutting.with_halo(communicator.rank);
    const auto local = [&](const Block& block) {
        return moved_by({{-held.begin[0], -held.begin[1], -held.begin[2]}}, block);
    };
    part.owned = local(cutting.owned(communicator.rank));
    part.inner = part.owned.grown(-cutting.layers, local(held));
    for (int other = 0; other < communicator.size; ++other) {
        cutting.for_each_region(communicator.rank, other, [&](const Block& /*there*/, const Block& here) {
            part.sent.push_back({other, local(here)});
        });
        cutting.for_each_region(other, communicator.rank, [&](const Block& here, const Block& /*there*/) {
            part.received.push_back({other, local(here)});
        });
    }
    problem.boundaries = boundaries_of(held, problem, static_cast<PatchNumber>(problem.patches.size()));
    problem.patches.emplace_back(problem.initial.size(), FieldCondition{BoundaryKind::outflow, {}, {}});
    problem.box = box.window(held);
    problem.part = std::make_shared<const Part>(std::move(part));
    const Box owned = box.window(cutting.owned(communicator.rank));
    return Subdomain{owned, *blocks, {}, owned.measure()};
}

}  // namespace fluxmarch
