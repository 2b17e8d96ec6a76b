#include "kernels/state/halo.hpp"

namespace fluxmarch {
namespace {

struct MoveRegion {
    Grid grid;
    // If given, the grid's cells are places in this list.
    const Id* listed;
    int fields;
    bool packs;
    Real* state;
    Real* packed;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Triple<Index>& cells = grid.cells;
        const Index first = grid.at(run.first);
        for (int field = 0; field < fields; ++field) {
            Real* const values = state + field * grid.size;
            Real* const row =
                packed + run.first[0] + cells[0] * (run.first[1] + cells[1] * (run.first[2] + cells[2] * field));
            if (listed != nullptr && !packs) {
                for_lanes(run, [&](int lane) { values[listed[first + lane]] = row[lane]; });
            } else if (listed != nullptr) {
                for_lanes(run, [&](int lane) { row[lane] = values[listed[first + lane]]; });
            } else if (packs) {
                for_lanes(run, [&](int lane) { row[lane] = values[first + lane]; });
            } else {
                for_lanes(run, [&](int lane) { values[first + lane] = row[lane]; });
            }
        }
    }
};

bool is_in_place(const Part& part) { return part.travels_in_place && !thread_per_cell; }

Index cells_in(const std::vector<HaloRegion>& regions) {
    Index count = 0;
    for (const HaloRegion& region : regions) {
        count += region.cells.cell_count();
    }
    return count;
}

}  // namespace

Halo::Halo(const Executor& executor, const Grid& grid, int fields, std::shared_ptr<const Part> part)
    : executor_(executor),
      grid_(grid),
      fields_(fields),
      part_(std::move(part)),
      sent_cells_(executor, "sent cells", part_->sent_cells),
      received_cells_(executor, "received cells", part_->received_cells),
      outgoing_(buffers_for(part_->sent)),
      incoming_(buffers_for(part_->received)) {}

double Halo::bytes(const Part* part, int fields) {
    return part != nullptr && !is_in_place(*part)
               ? static_cast<double>(cells_in(part->sent) + cells_in(part->received)) * fields * sizeof(Real)
               : 0;
}

Halo::Buffers Halo::buffers_for(const std::vector<HaloRegion>& regions) const {
    if (is_in_place(*part_)) {
        return {};
    }
    const Index size = fields_ * cells_in(regions);
    const bool is_staged = thread_per_cell && !part_->exchange->takes_device_memory();
    Buffers buffers{{executor_, "halo", size}, std::vector<Real>(is_staged ? static_cast<std::size_t>(size) : 0), {}};
    Real* next = is_staged ? buffers.on_host.data() : buffers.on_device.data();
    for (const HaloRegion& region : regions) {
        if (buffers.messages.empty() || buffers.messages.back().rank != region.rank) {
            buffers.messages.push_back({region.rank, next, 0});
        }
        const Index count = fields_ * region.cells.cell_count();
        buffers.messages.back().bytes += count * static_cast<Index>(sizeof(Real));
        next += count;
    }
    return buffers;
}

std::vector<Message> Halo::messages_in_place(const std::vector<HaloRegion>& regions) const {
    const int axis = grid_.dimension - 1;
    // A layer starts at its first ghost cell.
    const Index first = grid_.at({{axis > 0 ? -grid_.radius : 0, axis > 1 ? -grid_.radius : 0, 0}});
    std::vector<Message> messages;
    for (const HaloRegion& region : regions) {
        for (int field = 0; field < fields_; ++field) {
            messages.push_back({region.rank,
                                state_ + field * grid_.size + first + region.cells.begin[axis] * grid_.stride[axis],
                                region.cells.extent()[axis] * grid_.stride[axis] * static_cast<Index>(sizeof(Real))});
        }
    }
    return messages;
}

void Halo::move_cells(bool packs) const {
    Real* packed = (packs ? outgoing_ : incoming_).on_device.data();
    for (const HaloRegion& region : packs ? part_->sent : part_->received) {
        for_each_run(executor_, packs ? "pack halo" : "unpack halo", region.cells.extent(),
                     MoveRegion{grid_.only(region.cells), (packs ? sent_cells_ : received_cells_).data(), fields_,
                                packs, state_, packed});
        packed += fields_ * region.cells.cell_count();
    }
}

void Halo::send(Real* state) {
    part_->exchange->finish_sending();
    state_ = state;
    if (is_in_place(*part_)) {
        part_->exchange->start(messages_in_place(part_->sent), messages_in_place(part_->received));
        return;
    }
    move_cells(true);
    wait_for_device();
    if (!outgoing_.on_host.empty()) {
        outgoing_.on_device.read(0, outgoing_.on_device.size(), outgoing_.on_host.data());
    }
    part_->exchange->start(outgoing_.messages, incoming_.messages);
}

void Halo::receive() {
    if (state_ == nullptr) {
        return;
    }
    part_->exchange->finish_receiving();
    if (!incoming_.on_host.empty()) {
        copy_bytes_to_device(incoming_.on_device.data(), incoming_.on_host.data(),
                             incoming_.on_host.size() * sizeof(Real));
    }
    if (is_in_place(*part_)) {
        part_->exchange->finish_sending();
    } else {
        move_cells(false);
    }
    state_ = nullptr;
}

}  // namespace fluxmarch
