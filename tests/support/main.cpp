#define DOCTEST_CONFIG_IMPLEMENT
#include <unistd.h>

#include <doctest/doctest.h>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

bool needs_simulator(const Availability& gpu) {
    const bool has_no_gpu = gpu.module.backend == nullptr || gpu.report.status == DeviceStatus::no_driver ||
                            gpu.report.status == DeviceStatus::no_device;
    return gpu.module.is_built && has_no_gpu && !is_simulated();
}

// Returns only if that fails.
void start_again_on_simulator(int count, char** words) {
    std::vector<const char*> command{FLUXMARCH_SIMULATOR, "--strict", "--order", "shuffle"};
    command.insert(command.end(), words, words + count + 1);
    setenv("FLUXMARCH_BUILD", FLUXMARCH_BUILD, 1);
    execv(command.front(), const_cast<char**>(command.data()));
}

}  // namespace
}  // namespace fluxmarch::test

int main(int count, char** words) {
    using namespace fluxmarch;
    constexpr int skipped = 77;
    const std::string option = "--target=";
    std::string target;
    bool only_lists = false;
    for (const std::string& word : Names(words + 1, words + count)) {
        target = word.rfind(option, 0) == 0 ? word.substr(option.size()) : target;
        only_lists = only_lists || word.rfind("--list-", 0) == 0;
    }
    if (const Availability found = only_lists ? Availability{} : test::choose_target(target);
        !only_lists && !found.is_available()) {
        if (target == "cuda" && test::needs_simulator(found)) {
            test::start_again_on_simulator(count, words);
        }
        fmt::print("{} cannot run: {}\n", target, found.module.reason);
        return target == "cuda" && !found.module.is_built ? skipped : 1;
    }
    return test::communicator().conclude(doctest::Context(count, words).run(), "");
}
