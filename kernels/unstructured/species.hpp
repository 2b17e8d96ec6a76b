// Lets a GPU's thread take its cell in several groups of one field, so that it finds the geometry in cache.
#pragma once

#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/sized_steps.hpp"

namespace fluxmarch {

// The groups that follow a kernel's own. They diffuse if it does.
struct LaterSpecies {
    static constexpr int most = thread_per_cell ? 7 : 0;

    // What does not lie at a fixed distance from that of the group before.
    struct Own {
        Coefficient source;
        const Real* conductance;
        const Real* skew;
    };

    int count = 0;
    Array<Own, max(most, 1)> own{};

    static LaterSpecies after(const List<MeshMedium>& media, int group) {
        LaterSpecies later;
        for (int next = group + 1; next < media.count() && later.count < most; ++next) {
            if (media[next].diffuses != media[group].diffuses) {
                break;
            }
            later.own[later.count++] = {media[next].source, media[next].conductance, media[next].skew};
        }
        return later;
    }

    // As far as a sweep reads them.
    FLUXMARCH_INLINE void move_on(int number, MeshMedium& medium, StageUpdate& update) const {
        update = update.from(medium.field_stride);
        medium.q += medium.field_stride;
        medium.source = own[number].source;
        medium.conductance = own[number].conductance;
        medium.skew = own[number].skew;
        medium.state = shifted(medium.state, medium.half_faces);
        medium.boundary_flux = shifted(medium.boundary_flux, medium.boundaries.face_count);
        medium.copies_in = shifted(medium.copies_in, medium.boundaries.face_count);
        medium.boundaries = medium.boundaries.from_field(1);
    }
};

// The kernel has a `medium`, and is `given` a MeshUpdate.
template <class Kernel>
struct OverSpecies {
    Kernel kernel;
    LaterSpecies later;

    template <class Cells>
    FLUXMARCH_INLINE void operator()(const Cells& cells) const {
        Kernel own = kernel;
        FLUXMARCH_KEEP_LOOP
        for (int number = 0;; ++number) {
            own(cells);
            if (number == later.count) {
                return;
            }
            later.move_on(number, own.medium, own.given.update);
        }
    }
};

// Only a linear law has species.
template <class Law, class Kernel>
auto with_species(const Kernel& kernel, [[maybe_unused]] const LaterSpecies& later) {
    if constexpr (Law::is_linear && LaterSpecies::most > 0) {
        return OverSpecies<Kernel>{kernel, later};
    } else {
        return kernel;
    }
}

}  // namespace fluxmarch
