#include "host/parallel/mpi_and_metis.hpp"
#include "host/support/errors.hpp"

namespace fluxmarch {

std::string mpi_version() { return ""; }

std::unique_ptr<Team> start_mpi() {
    throw InputError(
        "this build has no MPI, so it cannot run on several ranks. Start it without a launcher, or build it with "
        "scripts/setup");
}

List<Id> partition_graph(const List<Id>& /*first*/, const List<Id>& /*neighbours*/, int /*parts*/) { return {}; }

}  // namespace fluxmarch
