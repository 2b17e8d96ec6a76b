#include "host/stepping/history.hpp"

#include "host/stepping/archived_records.hpp"

namespace fluxmarch {

void History::keep(Archive& archive) {
    archive("history/stride", stride_);
    archive.list("history", samples_, [&](Sample& sample) {
        archive("history/step", sample.step);
        archive("history/time", sample.time);
        archive("history/dt", sample.dt);
        archive("history/is_frame", sample.is_frame);
        archive(probes_column, sample.probes);
        archive("history/residual", sample.residual);
        // The first checkpoints of format 1 lack them.
        if (!archive.is_loading || archive.has("history/boundary_rates_count")) {
            archive("history/boundary_rates", sample.boundary_rates);
        }
        fluxmarch::keep(archive, "history/fields", sample.fields);
    });
}

}  // namespace fluxmarch
