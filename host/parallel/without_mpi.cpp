#include "host/parallel/mpi_and_metis.hpp"
#include "host/support/errors.hpp"

namespace fluxmarch {

std::string mpi_version() { return ""; }

bool mpi_may_speak(LaunchProtocol /*protocol*/) { return false; }

std::unique_ptr<Communicator> start_mpi() { throw InputError("this build has no MPI"); }

List<Id> partition_graph(const List<Id>& /*first*/, const List<Id>& /*neighbours*/, int /*parts*/,
                         const List<Id>& /*kinds*/) {
    return {};
}

}  // namespace fluxmarch
