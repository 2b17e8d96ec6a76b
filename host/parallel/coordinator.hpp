// What the time loop and the writers need of the ranks, however many there are. All ranks make each call.
#pragma once

#include <functional>
#include <optional>

#include "kernels/model/interface.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// Requests from outside the march. They reach the ranks at different times, so these must agree on them.
struct ControlFlags {
    bool stops = false;
    // A signal has asked for a checkpoint, or the wall-clock time for one has come.
    bool saves = false;

    ControlFlags operator|(const ControlFlags& other) const { return {stops || other.stops, saves || other.saves}; }
};

// One rank's block of a box, which it can read and write without the others.
struct LocalBlock {
    Box box;
    // The number of blocks along each axis of the whole box.
    Triple<int> blocks;
    // Over this block alone.
    Marcher& marcher;
};

class Coordinator : public Interface {
public:
    // Says that statistics will follow the next step, in any case or if it ends at `time`. They can then share the
    // step's reduction.
    virtual void expect_statistics(bool is_due, double time) = 0;

    // Raises flags, and gives those that all ranks know of. On several ranks a flag travels with the next reduction.
    virtual ControlFlags raise_flags(const ControlFlags& flags) = 0;
    virtual ControlFlags agreed_flags() const = 0;
    virtual void clear_checkpoint_flag() = 0;

    // Runs the work on rank 0, where it may read fields, samples and faults of the whole mesh while the other ranks
    // answer. If it throws, they throw Abandoned.
    virtual void gather_on_root(const std::function<void()>& work) = 0;
    // Empty unless the mesh is a box that is cut among several ranks.
    virtual std::optional<LocalBlock> local_block() = 0;
};

class SingleRank final : public Coordinator {
public:
    void expect_statistics(bool /*is_due*/, double /*time*/) override {}
    ControlFlags raise_flags(const ControlFlags& flags) override { return flags_ = flags_ | flags; }
    ControlFlags agreed_flags() const override { return flags_; }
    void clear_checkpoint_flag() override { flags_.saves = false; }
    void gather_on_root(const std::function<void()>& work) override { work(); }
    std::optional<LocalBlock> local_block() override { return std::nullopt; }

private:
    ControlFlags flags_;
};

}  // namespace fluxmarch
