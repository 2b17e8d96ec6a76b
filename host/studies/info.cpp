#include "host/studies/info.hpp"

#include <fmt/format.h>

#include "host/parallel/mpi_and_metis.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

std::string details_of(const BackendRequest& request, const Availability& found) {
    const DeviceReport& report = found.report;
    if (request.kind == BackendKind::cuda) {
        return fmt::format("{}, sm_{}, {} free (device {} of {})", report.text.data(), report.capability,
                           bytes_text(report.free_bytes), request.device, counted(report.device_count, "GPU"));
    }
    Warnings ignored;
    return counted(choose_engine(request, nullptr, ignored).threads, "thread") +
           (found.module.instructions.empty() ? "" : ", " + found.module.instructions);
}

}  // namespace

Info gather_info(const BackendRequest& request) {
    Info info{FLUXMARCH_VERSION, "", mpi_version(), {}};
    for (const BackendKind kind :
         {BackendKind::cuda, BackendKind::openmp, BackendKind::serial, BackendKind::reference}) {
        const Availability found = examine_backend(request.on(kind));
        info.backends.push_back({kind, found.module.is_built, found.module.reason,
                                 found.is_available() ? details_of(request.on(kind), found) : ""});
        if (found.module.backend != nullptr) {
            const int version = found.module.backend->kokkos_version();
            info.kokkos = fmt::format("{}.{}.{:02}", version / 10'000, version / 100 % 100, version % 100);
        }
    }
    return info;
}

}  // namespace fluxmarch
