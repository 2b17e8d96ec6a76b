// Chooses where a case runs.
#pragma once

#include <array>

#include "host/backends/modules.hpp"
#include "host/case/case.hpp"
#include "host/mesh/elements.hpp"
#include "host/parallel/communicator.hpp"
#include "host/support/cpu_limits.hpp"

namespace fluxmarch {

enum class BackendKind { automatic, cuda, openmp, serial, reference };
enum class Precision { double_precision, single_precision };

constexpr std::array<const char*, 5> backend_names{"auto", "cuda", "openmp", "serial", "reference"};
constexpr std::array<const char*, 2> precision_names{"double", "single"};

inline std::string name_of(BackendKind kind) { return backend_names[static_cast<std::size_t>(kind)]; }
inline std::string name_of(Precision precision) { return precision_names[static_cast<std::size_t>(precision)]; }

constexpr int most_threads = 1024;

struct BackendRequest {
    BackendKind kind = BackendKind::automatic;
    Precision precision = Precision::double_precision;
    // 0 takes default_threads.
    int threads = 0;
    int device = 0;
    std::filesystem::path folder = module_folder();
    // As in Placement.
    Fusion fusion = Fusion::automatic;
    Index cache_bytes = 0;
    Communicator* communicator = &Communicator::single();
    // 0 takes OpenMP's default.
    int default_threads = default_threads_alone();

    BackendRequest on(BackendKind other) const {
        BackendRequest request = *this;
        request.kind = other;
        return request;
    }
};

struct Availability {
    // Its reason says why the back end cannot run, or is empty.
    Module module;
    DeviceReport report;

    bool is_available() const { return module.reason.empty(); }
};

// Safe on any machine. The request must name a back end. Given a problem, a GPU must also have room for it.
Availability examine_backend(const BackendRequest& request, const Problem* problem = nullptr);

// A back end that has been started.
struct Engine {
    BackendKind kind = BackendKind::reference;
    Precision precision = Precision::double_precision;
    // Of each rank.
    int threads = 1;
    int ranks = 1;
    std::string gpu_name;
    // Why `auto` took no GPU.
    std::string fallback_reason;
    // Null for the reference solver.
    Backend* backend = nullptr;
    Placement placement;

    double epsilon() const;
    double host_bytes(const Case& description, const Problem& problem) const;
    std::unique_ptr<Marcher> create(const Case& description, const Problem& problem) const;
};

// Throws InputError if a named back end is not available.
Engine choose_engine(const BackendRequest& request, const Problem* problem, Warnings& warnings);
// Sorts on the back end that the request leads to, which is started only when there is something to sort.
Sorter sorter_for(const BackendRequest& request);
// OpenMP, in place of a GPU that is there but failed.
Engine fall_back(const BackendRequest& request, const std::string& reason, Warnings& warnings);

}  // namespace fluxmarch
