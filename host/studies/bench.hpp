// The standard benchmarks, beside the memory roof of the same back end.
#pragma once

#include "host/march/progress.hpp"
#include "host/support/embedded.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

struct Benchmark {
    std::string name;
    Index cells = 0;
    std::string cells_text;
    Index steps = 0;
    double rate = 0;
};

struct BenchOutcome {
    Engine engine;
    // Cells a second of a scaled copy, b = c * a, over arrays far larger than any cache.
    double roof = 0;
    std::vector<Benchmark> benchmarks;
    Status status = Status::done;
};

struct BenchRequest {
    // Empty takes the standard ones, or all.
    Names names;
    bool takes_all = false;
    Names overrides;
    BackendRequest backend;
    Progress progress;
};

std::vector<EmbeddedFile> all_benchmarks();

BenchOutcome bench(const BenchRequest& request, Warnings& warnings);

}  // namespace fluxmarch
