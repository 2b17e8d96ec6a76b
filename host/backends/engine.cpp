#include "host/backends/engine.hpp"

#include <limits>

#include <fmt/format.h>

#include "host/reference/reference.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

std::string cuda_version(int number) { return fmt::format("{}.{}", number / 1000, number % 1000 / 10); }

std::string explain(const DeviceReport& report, int device) {
    switch (report.status) {
    case DeviceStatus::ready:
        return "";
    case DeviceStatus::no_driver:
        return "no NVIDIA driver is installed";
    case DeviceStatus::driver_too_old:
        return fmt::format(
            "the NVIDIA driver is too old: it supports CUDA {}, and this build needs {}; update the driver",
            cuda_version(report.driver_version), cuda_version(report.runtime_version));
    case DeviceStatus::no_device:
        return "the NVIDIA driver finds no device";
    case DeviceStatus::no_such_device:
        return fmt::format("there is no device {}: this machine has {}, numbered from 0", device, report.device_count);
    case DeviceStatus::other_architecture:
        return fmt::format(
            "{0} has the architecture sm_{1}, and this build is for sm_{2}; run scripts/setup --cuda={1}",
            report.text.data(), report.capability, report.built_capability);
    case DeviceStatus::ptx_refused:
        return fmt::format(
            "this build is for sm_{0}, and the NVIDIA driver cannot compile it for this GPU's sm_{1} ({2}); update the "
            "driver, or run scripts/setup --cuda={1}",
            report.built_capability, report.capability, report.text.data());
    default:
        return fmt::format("the GPU cannot be used: {}", report.text.data());
    }
}

Engine start(const BackendRequest& request, const Availability& availability, Warnings& warnings) {
    if (!availability.is_available()) {
        throw InputError(fmt::format("the {} back end is not available: {}. `fluxmarch info` lists those that are",
                                     name_of(request.kind), availability.module.reason));
    }
    Engine engine;
    engine.kind = request.kind;
    if (request.kind == BackendKind::reference) {
        return engine;
    }
    engine.precision = request.precision;
    engine.gpu_name = availability.report.text.data();
    engine.backend = availability.module.backend;
    engine.placement = {request.threads > 0 ? request.threads : request.default_threads,
                        request.kind == BackendKind::serial, request.device, request.fusion, request.cache_bytes};
    try {
        engine.threads = engine.backend->start(engine.placement);
    } catch (const std::runtime_error& error) {
        throw InputError(fmt::format("the {} back end did not start: {}", name_of(request.kind), error.what()));
    }
    if (request.kind == BackendKind::openmp && engine.threads < request.threads) {
        warnings.add(fmt::format("OpenMP gives {} of the {} threads asked for", engine.threads, request.threads));
    }
    return engine;
}

Engine start_openmp(const BackendRequest& request, const std::string& reason, Warnings& warnings) {
    const BackendRequest openmp = request.on(BackendKind::openmp);
    Engine engine = start(openmp, examine_backend(openmp), warnings);
    engine.fallback_reason = reason;
    return engine;
}

}  // namespace

Availability examine_backend(const BackendRequest& request, const Problem* problem) {
    if (request.kind == BackendKind::reference) {
        return {{true, nullptr, ""}, {}};
    }
    const bool is_gpu = request.kind == BackendKind::cuda;
    Availability result{load_module(request.folder, is_gpu ? "cuda" : "cpu", name_of(request.precision)), {}};
    if (!result.is_available()) {
        return result;
    }
    result.report = result.module.backend->probe(request.device);
    result.module.reason = explain(result.report, request.device);
    const double needed = is_gpu && problem != nullptr ? result.module.backend->bytes_needed(*problem) : 0;
    if (result.is_available() && needed > result.report.free_bytes) {
        result.module.reason = fmt::format("the case needs {} of device memory, and {} has {} free", bytes_text(needed),
                                           result.report.text.data(), bytes_text(result.report.free_bytes));
    }
    return result;
}

double Engine::epsilon() const {
    return precision == Precision::single_precision ? static_cast<double>(std::numeric_limits<float>::epsilon())
                                                    : std::numeric_limits<double>::epsilon();
}

double Engine::host_bytes(const Case& description, const Problem& problem) const {
    if (backend == nullptr) {
        return reference_bytes(description);
    }
    return kind == BackendKind::cuda ? 0 : backend->bytes_needed(problem);
}

std::unique_ptr<Marcher> Engine::create(const Case& description, const Problem& problem) const {
    return backend != nullptr ? backend->create(problem, placement) : make_reference(description, problem.boundaries);
}

Engine choose_engine(const BackendRequest& request, const Problem* problem, Warnings& warnings) {
    if (request.kind != BackendKind::automatic) {
        return start(request, examine_backend(request, problem), warnings);
    }
    const BackendRequest cuda = request.on(BackendKind::cuda);
    const Availability gpu = examine_backend(cuda, problem);
    if (gpu.is_available()) {
        try {
            return start(cuda, gpu, warnings);
        } catch (const InputError& error) {
            return fall_back(request, error.what(), warnings);
        }
    }
    // A machine without a GPU is nothing to warn of. One whose GPU stands idle is.
    const DeviceStatus status = gpu.report.status;
    const bool has_gpu = gpu.module.backend != nullptr
                             ? status != DeviceStatus::no_driver && status != DeviceStatus::no_device
                             : gpu.module.is_built && has_nvidia_driver();
    return (has_gpu ? fall_back : start_openmp)(request, gpu.module.reason, warnings);
}

Sorter sorter_for(const BackendRequest& request) {
    return [request](List<std::uint64_t>& keys, List<Id>& values) {
        // The march will give these warnings itself.
        Warnings ignored;
        const Engine engine = choose_engine(request, nullptr, ignored);
        try {
            if (engine.backend != nullptr) {
                engine.backend->sort(keys, values, engine.placement);
                return;
            }
        } catch (const std::bad_alloc&) {
            // The mesh is too large for this GPU, which the march will find too.
        }
        sort_on_host(keys, values);
    };
}

Engine fall_back(const BackendRequest& request, const std::string& reason, Warnings& warnings) {
    warnings.add("running on the CPU, since " + reason);
    return start_openmp(request, reason, warnings);
}

}  // namespace fluxmarch
