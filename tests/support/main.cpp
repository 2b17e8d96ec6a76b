#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "tests/support/solve.hpp"

int main(int count, char** words) {
    constexpr int skipped = 77;
    const std::string option = "--target=";
    std::string target;
    bool only_lists = false;
    for (const std::string& word : fluxmarch::Names(words + 1, words + count)) {
        target = word.rfind(option, 0) == 0 ? word.substr(option.size()) : target;
        only_lists = only_lists || word.rfind("--list-", 0) == 0;
    }
    if (const std::string reason = only_lists ? "" : fluxmarch::test::choose_target(target); !reason.empty()) {
        fmt::print("{} cannot run: {}\n", target, reason);
        return target == "cuda" ? skipped : 1;
    }
    fluxmarch::Team& team = fluxmarch::test::team();
    return team.conclude(doctest::Context(count, words).run(), "");
}
