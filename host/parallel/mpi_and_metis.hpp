#pragma once
// All that needs MPI or METIS. A build without them has stand-ins that say so.
#include <memory>
#include <string>

#include "host/parallel/communicator.hpp"

namespace fluxmarch {

// As "Open MPI v4.1.4", or empty in a build without MPI. It does not start MPI.
std::string mpi_version();

// How a launcher lets its tasks find each other. Hydra, MPICH's launcher, has a dialect of PMI.
enum class LaunchProtocol { none, hydra, pmi, pmix };

// False if this build's MPI is known to lack the protocol. Starting it would then abort each task.
bool mpi_may_speak(LaunchProtocol protocol);

// Starts MPI. Throws InputError in a build without it.
std::unique_ptr<Communicator> start_mpi();

// The part of each vertex of a graph in compressed rows, with few edges between parts. Empty if that fails.
// If the vertices have `kinds`, from 0 on, each part gets an even share of each.
List<Id> partition_graph(const List<Id>& first, const List<Id>& neighbours, int parts, const List<Id>& kinds);

}  // namespace fluxmarch
