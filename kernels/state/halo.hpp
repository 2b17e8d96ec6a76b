#pragma once
// Brings the halo of a state up to date. Work on other cells can go on between its two steps.
#include <vector>

#include "kernels/portable/device_array.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

class Halo {
public:
    Halo(const Executor& executor, const Grid& grid, int fields, std::shared_ptr<const Part> part);

    // Of device memory.
    static double bytes(const Part* part, int fields);

    const Part& part() const { return *part_; }

    // The cells that other ranks need must be ready, and stay as they are until the halo has been received.
    void send(Real* state);
    // Fills the halo of the state that was last sent, unless that is done.
    void receive();

private:
    // All that travels one way, region after region.
    struct Buffers {
        DeviceArray<Real> on_device;
        // Empty if the exchange can take the device's memory.
        std::vector<Real> on_host;
        std::vector<Message> messages;
    };

    std::vector<Message> messages_in_place(const std::vector<HaloRegion>& regions) const;
    Buffers buffers_for(const std::vector<HaloRegion>& regions) const;
    void move_cells(bool packs) const;

    Executor executor_;
    Grid grid_;
    int fields_;
    std::shared_ptr<const Part> part_;
    DeviceArray<Id> sent_cells_;
    DeviceArray<Id> received_cells_;
    Buffers outgoing_;
    Buffers incoming_;
    // Null while nothing is under way.
    Real* state_ = nullptr;
};

}  // namespace fluxmarch
