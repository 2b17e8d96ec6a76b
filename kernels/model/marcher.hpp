// The one door between the driver and the kernels, in plain C++. Each loadable module exports one Backend.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "kernels/model/placement.hpp"
#include "kernels/model/problem.hpp"
#include "kernels/model/steady_view.hpp"

namespace fluxmarch {

// The largest values over all cells. A rate times dt is the number in its comment.
struct Rates {
    double total = 0;       // cfl; infinite if a state is not admissible
    double convective = 0;  // Courant number
    double diffusive = 0;   // diffusion number
    // Over faces with flow; infinite where one has no diffusion.
    double cell_peclet = 0;
    // The Courant number along any one axis. It is measured only where a box is swept axis by axis.
    double directional = 0;

    // That which limits the convection of a split step.
    FLUXMARCH_INLINE double of_sweeps() const { return directional > 0 ? directional : convective; }

    FLUXMARCH_INLINE void merge(const Rates& other) {
        *this = {max(total, other.total), max(convective, other.convective), max(diffusive, other.diffusive),
                 max(cell_peclet, other.cell_peclet), max(directional, other.directional)};
    }
};

// Of one of the StepClasses: in the present state, and the largest at which its cells were advanced during the last
// step. The second may leave out those that the step began with.
struct ClassRates {
    Rates present;
    Rates peak;
};

// What leaves through one boundary.
struct BoundaryFlow {
    // Since the last statistics.
    double amount = 0;
    // In unit time, over the last step. It means nothing unless a step has come between.
    double rate = 0;
};

struct FieldStatistics {
    double min = 0;
    double max = 0;
    // The sums of density * volume * q and of density * volume * |q|. They are not finite if a value is not.
    double total = 0;
    double absolute_total = 0;
    // What boundaries and sources have added to the total since the last statistics.
    double inflow = 0;
    // Roughly the most that they can have added to |q| in any cell in that time.
    double supply = 0;
    // One for each patch. `inflow` includes them.
    std::vector<BoundaryFlow> boundaries{};
};

struct FieldChange {
    // After the step.
    double min = 0;
    double max = 0;
    // In any cell. It is that of the conserved variable in the field's place. Infinite if one is not finite.
    double largest = 0;
};

struct ErrorNorms {
    double l1 = 0;
    double l2 = 0;
    double linf = 0;
};

// A formula that was not finite, or had a sign that it may not have, in a cell or on a face.
struct FormulaFault {
    int formula = 0;
    bool is_finite = false;
    Point place{};
    double time = 0;
};

// What a marcher has worked out from earlier states, and needs to go on with the very same bits.
struct RestartState {
    Rates rates;
    // Of a flow that only waxes and wanes, at factors of 1 and -1; negative while they are not known.
    double forward_rate = -1;
    double backward_rate = -1;
    bool flushes_subnormals = false;
};

// Keeps a state on its device, from time 0 on. Calls may return before the device has finished.
class Marcher : public Interface {
public:
    // Of the present state. This waits for the device only where the rates can change. Steps that nothing waits for
    // may be put off, and then taken together.
    virtual Rates rates() = 0;
    // Empty without local steps.
    virtual std::vector<ClassRates> class_rates() { return {}; }
    virtual void step(const TimeStep& step) = 0;
    // Whether it has a use for TimeStep::following.
    virtual bool sizes_steps() const { return false; }
    // What the step that was just made has done to each field.
    virtual std::vector<FieldChange> changes() = 0;
    // Takes that step back. Only rates() and changes() may be called in between.
    virtual void undo_step() = 0;

    // Remembers the state right after statistics(), and goes back to it.
    virtual void save() = 0;
    virtual void restore() = 0;

    virtual std::vector<FieldStatistics> statistics() = 0;
    // What leaves through each patch in unit time, field after field, from a step of `dt` that is taken back. It must
    // follow statistics().
    virtual std::vector<double> boundary_rates(double dt) = 0;
    // Against the exact solution at `time`; empty without one.
    virtual std::vector<ErrorNorms> errors(double time) = 0;
    // The first fault since the last call.
    virtual std::optional<FormulaFault> take_fault() = 0;
    // For a law that is written as formulas: the first state since the last call at which one was not finite, or that
    // lay beyond its knots. Empty if there was none. A state that was then discarded may leave one too.
    virtual std::vector<double> take_flux_fault() = 0;
    // Copies `count` cells of one field, from cell `first` on in the mesh's own order.
    virtual void read(int field, Index first, Index count, double* values) = 0;
    // Replaces a whole field, in the same order.
    virtual void write(int field, const double* values) = 0;
    // Samples one field of the exact solution, which read_exact copies. Only read and take_fault may come between.
    virtual void sample_exact(int field, double time) = 0;
    virtual void read_exact(Index first, Index count, double* values) = 0;
    // Puts each cell's own rate in place of that sample, and gives the first cell that has the largest, to round-off.
    // A node that holds its value has none above 0. It serves only the first state.
    virtual Index sample_rates() = 0;
    // Copies single cells, listed in rising order, of a field or of the exact solution's sample.
    static constexpr int exact_sample = -1;
    virtual void pick(int field, const List<Index>& cells, double* values);

    // Copies of the conserved state: q, or density * q where the density varies, or what the law conserves.
    virtual void read_state(int field, Index first, Index count, double* values) = 0;
    virtual void write_state(int field, Index first, Index count, const double* values) = 0;
    // This changes nothing in the steps to come.
    virtual RestartState restart_state() = 0;
    // Goes on from the state that has been written. Without a restart state it works all out anew.
    virtual void resume(double time, const std::optional<RestartState>& restart) = 0;

    virtual void wait() = 0;

    // Only of a steady problem.
    virtual SteadyView& steady() = 0;
};

// Rates that differ by less count as one, so that all back ends name the same cell.
constexpr double share_of_largest_rate = 1 - 1e-5;

// Cells that lie close together come in one copy.
inline void Marcher::pick(int field, const List<Index>& cells, double* values) {
    constexpr Index longest_copy = 1 << 14;
    List<double> copy;
    for (auto cell = cells.begin(); cell != cells.end();) {
        const Index first = *cell;
        const auto end = std::lower_bound(cell, cells.end(), first + longest_copy);
        copy.resize(static_cast<std::size_t>(end[-1] - first + 1));
        if (field == exact_sample) {
            read_exact(first, copy.count(), copy.data());
        } else {
            read(field, first, copy.count(), copy.data());
        }
        for (; cell != end; ++cell) {
            *values++ = copy[*cell - first];
        }
    }
}

enum class DeviceStatus {
    ready,
    no_driver,
    driver_too_old,
    no_device,
    no_such_device,
    other_architecture,
    failed,
    ptx_refused
};

struct DeviceReport {
    DeviceStatus status = DeviceStatus::ready;
    // The GPU's name, or what its runtime said about a failure.
    std::array<char, 256> text{};
    int device_count = 0;
    // Compute capabilities as 86 for 8.6, and CUDA versions as 13000 for 13.0.
    int capability = 0;
    int built_capability = 0;
    int driver_version = 0;
    int runtime_version = 0;
    double free_bytes = 0;
};

class Backend : public Interface {
public:
    // As 40601 for 4.6.01.
    virtual int kokkos_version() const = 0;
    // Safe on any machine: it does not start Kokkos.
    virtual DeviceReport probe(int device) const = 0;
    // The device memory that a problem takes. It does not look at patch_of_face.
    virtual double bytes_needed(const Problem& problem) const = 0;

    // Starts Kokkos, once a probe has said `ready`, and gives the number of threads that loops will use.
    virtual int start(const Placement& placement) = 0;
    // Throws std::bad_alloc when the device's memory runs out.
    virtual std::unique_ptr<Marcher> create(const Problem& problem, const Placement& placement) = 0;
    // Sorts by key on the device, and keeps equal keys in their order. Throws std::bad_alloc.
    virtual void sort(List<std::uint64_t>& keys, List<Id>& values, const Placement& placement) = 0;
    // The seconds of the fastest of `repeats` scaled copies, b = c * a, over arrays of `count` numbers.
    virtual double time_scaled_copy(Index count, int repeats, const Placement& placement) = 0;
};

// The function that a module exports. The number changes whenever a type on this page does.
constexpr const char* backend_entry_point = "fluxmarch_backend_15";

}  // namespace fluxmarch
