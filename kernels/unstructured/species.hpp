// On a GPU one launch sweeps several groups of one field. Neighbouring blocks take the same cells in each, so all but
// the first find the geometry in cache.
#pragma once

#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/sized_steps.hpp"

namespace fluxmarch {

// A group, and those that follow it and diffuse if it does.
struct SpeciesBatch {
    static constexpr int most = thread_per_cell ? 8 : 1;

    // What does not lie at a fixed distance from that of the group before.
    struct Own {
        Coefficient source;
        const Real* conductance;
        const Real* skew;
    };

    int count = 0;
    Array<Own, most> own{};

    static SpeciesBatch from(const MeshMedium* first, int available) {
        SpeciesBatch batch;
        for (const MeshMedium* next = first; batch.count < min(available, most) && next->diffuses == first->diffuses;
             ++next) {
            batch.own[batch.count++] = {next->source, next->conductance, next->skew};
        }
        return batch;
    }

    // From the first, as far as a sweep reads them.
    FLUXMARCH_INLINE void move_to(int species, MeshMedium& medium, StageUpdate& update) const {
        const Index first_face = species * medium.boundaries.face_count;
        update = update.from(species * medium.field_stride);
        medium.q += species * medium.field_stride;
        medium.source = own[species].source;
        medium.conductance = own[species].conductance;
        medium.skew = own[species].skew;
        medium.state = shifted(medium.state, species * medium.half_faces);
        medium.boundary_flux = shifted(medium.boundary_flux, first_face);
        medium.copies_in = shifted(medium.copies_in, first_face);
        medium.boundaries = medium.boundaries.from_field(species);
    }
};

// The kernel has a `medium`, and is `given` a MeshUpdate.
template <class Kernel>
struct OverSpecies {
    static constexpr Index cells_of_a_turn = 256;

    Kernel kernel;
    SpeciesBatch batch;
    Index cells;

    Index count() const { return divide_up(cells, cells_of_a_turn) * cells_of_a_turn * batch.count; }

    FLUXMARCH_INLINE void operator()(Index number) const {
        Kernel own = kernel;
        if (batch.count > 1) {
            const auto turn = static_cast<std::uint32_t>(number / cells_of_a_turn);
            const auto count = static_cast<std::uint32_t>(batch.count);
            number = turn / count * cells_of_a_turn + number % cells_of_a_turn;
            batch.move_to(static_cast<int>(turn % count), own.medium, own.given.update);
        }
        if (number < cells) {
            own(number);
        }
    }
};

}  // namespace fluxmarch
