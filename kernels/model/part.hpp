#pragma once
// One rank's part of a mesh: the cells that it owns, and around them a halo of copies of other ranks' cells.
#include <memory>
#include <vector>

#include "kernels/model/block.hpp"
#include "kernels/model/face_mesh.hpp"
#include "kernels/model/interface.hpp"

namespace fluxmarch {

// Cells that go to one rank, or come from it. Both ranks list their regions in the same order.
struct HaloRegion {
    int rank;
    Block cells;
};

struct Message {
    int rank;
    void* data;
    Index bytes;
};

// How the kernels reach the other ranks.
class HaloExchange : public Interface {
public:
    virtual bool takes_device_memory() const = 0;
    // Returns at once. The memory is in use until the two calls below have returned.
    virtual void start(const std::vector<Message>& sent, const std::vector<Message>& received) = 0;
    virtual void finish_sending() = 0;
    virtual void finish_receiving() = 0;
    // Over all ranks. It is for set-up only.
    virtual double largest(double value) = 0;
};

struct Part {
    Block owned;
    // Those of them that no other rank needs.
    Block inner;
    // How many stages may pass between two exchanges.
    int depth = 1;
    // Whether regions span all axes but the last, and so can leave and enter a CPU's state where they lie.
    bool travels_in_place = false;
    std::vector<HaloRegion> sent;
    std::vector<HaloRegion> received;
    // On an unstructured mesh, the regions that are sent are stretches of this list.
    List<Id> sent_cells;
    // If given, the same for those that are received.
    List<Id> received_cells;
    std::shared_ptr<const FaceMesh> whole_mesh;
    // The part's cells in the order that they have in the whole mesh.
    List<Id> whole_order;
    HaloExchange* exchange = nullptr;
};

}  // namespace fluxmarch
