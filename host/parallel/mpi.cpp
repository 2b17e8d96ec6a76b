#include <mpi.h>

#include <hdf5.h>

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <sstream>
#include <thread>

#include "host/parallel/mpi_and_metis.hpp"
#include "host/support/cpu_limits.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {
namespace {

#ifdef OPEN_MPI
constexpr bool is_open_mpi = true;
#else
constexpr bool is_open_mpi = false;
#endif

// A record starts with the number of its maxima. It is one item of a type of its own, so MPI never splits it.
void merge_records(void* others, void* own, int* records, MPI_Datatype* type) {
    int bytes = 0;
    MPI_Type_size(*type, &bytes);
    const int length = bytes / static_cast<int>(sizeof(double));
    for (Index record = 0; record < *records; ++record) {
        const double* const from = static_cast<const double*>(others) + record * length;
        double* const to = static_cast<double*>(own) + record * length;
        for (int entry = 1; entry < length; ++entry) {
            if (entry > from[0]) {
                to[entry] += from[entry];
            } else if (from[entry] > to[entry] || std::isnan(from[entry])) {
                to[entry] = from[entry];
            }
        }
    }
}

double cores_among(MPI_Comm node, int ranks) {
    const std::vector<CpuAllowance> own = cpu_allowances();
    std::vector<std::int64_t> keys(own.size());
    std::transform(own.begin(), own.end(), keys.begin(), [](const CpuAllowance& allowance) { return allowance.key; });
    int most = static_cast<int>(keys.size());
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_INT, MPI_MAX, node);
    constexpr std::int64_t no_key = INT64_MAX;
    keys.resize(static_cast<std::size_t>(most), no_key);
    std::vector<std::int64_t> all(keys.size() * static_cast<std::size_t>(ranks));
    MPI_Allgather(keys.data(), most, MPI_INT64_T, all.data(), most, MPI_INT64_T, node);
    return share_of_cores(own, all);
}

void yield_until_done(MPI_Request& request) {
    int is_done = 0;
    while (MPI_Test(&request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS && is_done == 0) {
        std::this_thread::yield();
    }
}

void doze(int milliseconds) { std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds)); }

class MpiCommunicator final : public Communicator, HaloExchange {
public:
    MpiCommunicator() {
        // Started before MPI, HDF5 does not try to close a failed file when MPI ends.
        H5dont_atexit();
        H5open();
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &size);
        MPI_Comm node = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
        MPI_Comm_rank(node, &node_rank);
        MPI_Comm_size(node, &node_size);
        cores = cores_among(node, node_size);
        MPI_Comm_free(&node);
        MPI_Comm_dup(MPI_COMM_WORLD, &endings_);
        MPI_Op_create(merge_records, 1, &merging_);
        // Where ranks outnumber cores, Open MPI gives up the core while it waits. MPICH spins until the kernel takes it
        // away, and each message then costs a time slice.
        if (!is_open_mpi) {
            int is_crowded = cores < 1 ? 1 : 0;
            MPI_Allreduce(MPI_IN_PLACE, &is_crowded, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
            yields_ = is_crowded != 0;
        }
    }

    void merge(std::vector<double>& values, std::size_t maxima) override {
        if (maxima == 0) {
            reduce(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM);
            return;
        }
        values.insert(values.begin(), static_cast<double>(maxima));
        MPI_Datatype record = MPI_DATATYPE_NULL;
        MPI_Type_contiguous(static_cast<int>(values.size()), MPI_DOUBLE, &record);
        MPI_Type_commit(&record);
        reduce(values.data(), 1, record, merging_);
        MPI_Type_free(&record);
        values.erase(values.begin());
    }

    void broadcast(void* data, std::size_t bytes, int from) override {
        constexpr std::size_t most = 1 << 30;
        for (std::size_t done = 0; done < bytes; done += most) {
            char* const piece = static_cast<char*>(data) + done;
            const int count = static_cast<int>(std::min(most, bytes - done));
            if (yields_) {
                MPI_Request request = MPI_REQUEST_NULL;
                MPI_Ibcast(piece, count, MPI_BYTE, from, MPI_COMM_WORLD, &request);
                yield_until_done(request);
            } else {
                MPI_Bcast(piece, count, MPI_BYTE, from, MPI_COMM_WORLD);
            }
        }
    }

    HaloExchange* exchange() override { return this; }

    void share_file(std::int64_t access, std::int64_t transfer) override {
        H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL);
        H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
    }

    int conclude(int code, const std::string& error) override {
        std::array<int, 2> largest{code, error.empty() ? -size : -rank};
        MPI_Request meeting = MPI_REQUEST_NULL;
        MPI_Iallreduce(MPI_IN_PLACE, largest.data(), 2, MPI_INT, MPI_MAX, endings_, &meeting);
        constexpr double patience = 2;
        const Stopwatch waiting;
        for (int has_met = 0; has_met == 0; doze(1)) {
            MPI_Test(&meeting, &has_met, MPI_STATUS_IGNORE);
            if (has_met == 0 && !error.empty() && waiting.seconds() > patience) {
                abort_all(code, error);
            }
        }
        Communicator::conclude(code, -largest[1] == rank ? error : "");
        finish_sending();
        MPI_Op_free(&merging_);
        MPI_Comm_free(&endings_);
        MPI_Finalize();
        return largest[0];
    }

private:
    void reduce(double* values, int count, MPI_Datatype type, MPI_Op operation) const {
        if (yields_) {
            MPI_Request request = MPI_REQUEST_NULL;
            MPI_Iallreduce(MPI_IN_PLACE, values, count, type, operation, MPI_COMM_WORLD, &request);
            yield_until_done(request);
        } else {
            MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, MPI_COMM_WORLD);
        }
    }

    void finish_all(std::vector<MPI_Request>& requests) const {
        if (yields_) {
            std::for_each(requests.begin(), requests.end(), yield_until_done);
        }
        MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
        requests.clear();
    }

    // The other ranks wait for this one somewhere. Those that failed too claim the word, and the lowest gets it.
    [[noreturn]] void abort_all(int code, const std::string& error) {
        const auto has_claim_from = [&](int other) {
            int has_come = 0;
            MPI_Iprobe(other, 0, endings_, &has_come, MPI_STATUS_IGNORE);
            return has_come != 0;
        };
        bool speaks = !has_claim_from(MPI_ANY_SOURCE);
        for (int other = rank + 1; other < rank + size && speaks; ++other) {
            MPI_Isend(nullptr, 0, MPI_BYTE, other % size, 0, endings_, &sending_.emplace_back());
        }
        for (int round = 0; round < 50; ++round, doze(10)) {
            for (int other = 0; other <= rank; ++other) {
                speaks = !has_claim_from(other) && speaks;
            }
        }
        if (speaks) {
            Communicator::conclude(code, error);
        } else {
            doze(10'000);
        }
        MPI_Abort(MPI_COMM_WORLD, code);
        std::_Exit(code);
    }

    bool takes_device_memory() const override {
#if defined(MPIX_CUDA_AWARE_SUPPORT) || defined(MPIX_GPU_SUPPORT_CUDA)
#if !defined(OPEN_MPI) || MPIX_CUDA_AWARE_SUPPORT
        return MPIX_Query_cuda_support() == 1;
#endif
#endif
        return false;
    }

    // Counted in words, a message may have 8 GB.
    void start(const std::vector<Message>& sent, const std::vector<Message>& received) override {
        const auto words = [](const Message& message) { return static_cast<int>(message.bytes / 4); };
        for (const Message& message : received) {
            MPI_Irecv(message.data, words(message), MPI_UINT32_T, message.rank, 0, MPI_COMM_WORLD,
                      &receiving_.emplace_back());
        }
        for (const Message& message : sent) {
            MPI_Isend(message.data, words(message), MPI_UINT32_T, message.rank, 0, MPI_COMM_WORLD,
                      &sending_.emplace_back());
        }
    }

    void finish_sending() override { finish_all(sending_); }
    void finish_receiving() override { finish_all(receiving_); }
    double largest(double value) override { return Communicator::largest(value); }

    // Apart from all other traffic, since a rank may fail at any point of that.
    MPI_Comm endings_ = MPI_COMM_NULL;
    MPI_Op merging_ = MPI_OP_NULL;
    // The same on all ranks, since a blocking collective does not match one that is not.
    bool yields_ = false;
    std::vector<MPI_Request> sending_;
    std::vector<MPI_Request> receiving_;
};

std::string library_version() {
    std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    return text.data();
}

}  // namespace

std::string mpi_version() {
    const std::string version = library_version();
    // MPICH pads its line into columns.
    std::istringstream words(version.substr(0, version.find_first_of(",\n")));
    std::string line;
    for (std::string word; words >> word;) {
        line += (line.empty() ? "" : " ") + word;
    }
    return line;
}

bool mpi_may_speak(LaunchProtocol protocol) {
    const std::string version = library_version();
    const auto mentions = [&](const char* text) { return version.find(text) != std::string::npos; };
    switch (protocol) {
    case LaunchProtocol::none:
        return false;
    case LaunchProtocol::hydra:
        return !is_open_mpi;
    case LaunchProtocol::pmix:
        // MPICH has PMIx only if it was configured with it, and its version lists those options.
        return !mentions("MPICH configure:") || mentions("pmix");
    default:
        return true;
    }
}

std::unique_ptr<Communicator> start_mpi() { return std::make_unique<MpiCommunicator>(); }

}  // namespace fluxmarch
