#include "kernels/portable/launch_graph.hpp"

#include <utility>
#include <vector>

#include "kernels/portable/fusion_trial.hpp"

namespace fluxmarch {

#ifdef FLUXMARCH_CUDA

namespace {

// The one whose launches wait, and the one whose scope is open.
LaunchGraph::Recorder* holder = nullptr;
LaunchGraph::Recorder* in_scope = nullptr;

template <class Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, cudaError_t (*)(Handle)>;

// CUDA cannot capture its default stream.
Owned<cudaStream_t> stream_for_capture() {
    cudaStream_t stream = nullptr;
    if (cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking) != cudaSuccess) {
        throw std::bad_alloc();
    }
    return {stream, cudaStreamDestroy};
}

bool update(cudaGraphExec_t instance, cudaGraph_t graph) {
#if CUDART_VERSION >= 12000
    cudaGraphExecUpdateResultInfo outcome;
    return cudaGraphExecUpdate(instance, graph, &outcome) == cudaSuccess;
#else
    cudaGraphNode_t node = nullptr;
    cudaGraphExecUpdateResult outcome{};
    return cudaGraphExecUpdate(instance, graph, &node, &outcome) == cudaSuccess;
#endif
}

}  // namespace

class LaunchGraph::Recorder {
public:
    explicit Recorder(Fusion fusion) : trial_(fusion), stream_(stream_for_capture()), space_(stream_.get()) {}

    // Nothing will read what its launches would have written.
    ~Recorder() { holder = holder == this ? nullptr : holder; }

    bool pays() const { return can_capture_ && !trial_.has_refused(); }

    void add(launch::Start start) {
        holder = this;
        waiting_.push_back(std::move(start));
        if (waiting_.size() == most_launches) {
            start_waiting_launches();
        }
    }

    void start_all() {
        const Starts starts = std::exchange(waiting_, {});
        const auto take = [&](bool as_graph) {
            if (!as_graph || !start_as_graph(starts)) {
                start_each(starts, DeviceSpace());
            }
        };
        if (starts.size() < least_launches) {
            take(false);
        } else {
            trial_.run(static_cast<int>(starts.size()), take);
        }
    }

private:
    using Starts = std::vector<launch::Start>;

    // The device works on one graph while the host makes the next.
    static constexpr std::size_t most_launches = 64;
    static constexpr std::size_t least_launches = 8;

    static void start_each(const Starts& starts, const DeviceSpace& space) {
        for (const launch::Start& start : starts) {
            start(space);
        }
    }

    // Null if CUDA or this Kokkos does not allow it.
    Owned<cudaGraph_t> capture(const Starts& starts) const {
        Owned<cudaGraph_t> owned(nullptr, cudaGraphDestroy);
        if (cudaStreamBeginCapture(stream_.get(), cudaStreamCaptureModeRelaxed) != cudaSuccess) {
            return owned;
        }
        bool is_whole = true;
        try {
            start_each(starts, space_);
        } catch (const std::exception&) {
            // A fault of the launch itself comes again when it is made in the usual way.
            is_whole = false;
        }
        cudaGraph_t graph = nullptr;
        is_whole = cudaStreamEndCapture(stream_.get(), &graph) == cudaSuccess && is_whole;
        owned.reset(graph);
        if (!is_whole || cudaPeekAtLastError() != cudaSuccess) {
            owned.reset();
        }
        return owned;
    }

    // To give new arguments to a graph of the same length costs far less than to make one.
    cudaGraphExec_t instance_of(cudaGraph_t graph, std::size_t length) {
        std::shared_ptr<CUgraphExec_st>& kept = instances_[length];
        if (!kept || !update(kept.get(), graph)) {
            cudaGraphExec_t made = nullptr;
            if (cudaGraphInstantiateWithFlags(&made, graph, 0) != cudaSuccess) {
                return nullptr;
            }
            kept.reset(made, cudaGraphExecDestroy);
        }
        return kept.get();
    }

    // False if nothing was started.
    bool start_as_graph(const Starts& starts) {
        const Owned<cudaGraph_t> graph = capture(starts);
        const cudaGraphExec_t instance = graph ? instance_of(graph.get(), starts.size()) : nullptr;
        can_capture_ = instance != nullptr && cudaGraphLaunch(instance, DeviceSpace().cuda_stream()) == cudaSuccess;
        // Or Kokkos would take a refusal for a fault of its own next call.
        cudaGetLastError();
        return can_capture_;
    }

    FusionTrial trial_;
    Owned<cudaStream_t> stream_;
    DeviceSpace space_;
    std::array<std::shared_ptr<CUgraphExec_st>, most_launches + 1> instances_;
    Starts waiting_;
    bool can_capture_ = true;
};

LaunchGraph::LaunchGraph(const Executor& executor, Index cells) {
    // Beyond it a kernel outlasts its launch on any GPU.
    constexpr Index most_cells = 1 << 20;
    const bool may_pay = executor.fusion == Fusion::automatic ? cells < most_cells : executor.fusion == Fusion::always;
    // A profiler of Kokkos waits for each kernel, which a capture forbids.
    if (may_pay && !Kokkos::Tools::profileLibraryLoaded()) {
        recorder_ = std::make_shared<Recorder>(executor.fusion);
    }
}

LaunchGraph::Scope::Scope(const LaunchGraph& graph) { in_scope = graph.recorder_.get(); }
LaunchGraph::Scope::~Scope() { in_scope = nullptr; }

void start_waiting_launches() {
    if (holder != nullptr) {
        std::exchange(holder, nullptr)->start_all();
    }
}

void launch::submit(Start start, bool& has_run) {
    // Kokkos and the driver prepare a kernel at its first launch, by calls that a capture forbids.
    const bool may_wait = std::exchange(has_run, true) && in_scope != nullptr && in_scope->pays();
    if (!may_wait || holder != in_scope) {
        start_waiting_launches();
    }
    if (may_wait) {
        in_scope->add(std::move(start));
    } else {
        start(DeviceSpace());
    }
}

#else

LaunchGraph::LaunchGraph(const Executor& /*executor*/, Index /*cells*/) {}
LaunchGraph::Scope::Scope(const LaunchGraph& /*graph*/) {}
LaunchGraph::Scope::~Scope() = default;
void start_waiting_launches() {}

#endif

}  // namespace fluxmarch
