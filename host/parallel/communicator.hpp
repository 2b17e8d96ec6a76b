#pragma once
// The ranks of one run. Unless it says otherwise, a call must be made by all of them.
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "kernels/model/interface.hpp"
#include "kernels/model/part.hpp"

namespace fluxmarch {

// Another rank has failed, and will say why.
struct Abandoned : std::exception {};

// This class is a communicator of one rank.
class Communicator : public Interface {
public:
    static Communicator& single();

    int rank = 0;
    int size = 1;
    // Among the ranks that share this machine's memory.
    int node_rank = 0;
    int node_size = 1;
    // This rank's share of the node's cores, which may be less than one.
    double cores = 1;
    // Why this process cannot work with the others that its launcher has started. Empty if it can.
    std::string launch_error;

    bool is_root() const { return rank == 0; }

    // One reduction: the first `maxima` values become the largest of all ranks, and the others their sums.
    virtual void merge(std::vector<double>& /*values*/, std::size_t /*maxima*/) {}
    virtual void broadcast(void* /*data*/, std::size_t /*bytes*/, int /*from*/) {}
    // Null for a communicator of one rank.
    virtual HaloExchange* exchange() { return nullptr; }
    // Sets HDF5's property lists for a file that all ranks write.
    virtual void share_file(std::int64_t /*access*/, std::int64_t /*transfer*/) {}

    // The last call, which a rank with an error may make alone. One rank prints its error, and all get one exit code.
    virtual int conclude(int code, const std::string& error);

    double largest(double value);
    // The lowest rank where this is true, or `size`.
    int first_where(bool holds) { return static_cast<int>(-largest(holds ? -rank : -size)); }
    std::string broadcast_text(std::string text, int from);

    // Runs work that makes no call on the communicator. If it throws on one rank, the others throw Abandoned.
    void on_each_rank(const std::function<void()>& work);
    // The same, on rank 0 only.
    void on_root(const std::function<void()>& work);
};

}  // namespace fluxmarch
