#include <random>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string plain = R"toml([mesh]
cells = [8, 4]
[equation]
type = "advection"
velocity = [1, 2]
diffusivity = 0.1
[time]
end = 0.01
[boundary.default]
type = "periodic"
)toml";

std::string edited(const std::string& from, const std::string& to) {
    std::string text = plain;
    return text.replace(text.find(from), from.size(), to);
}

}  // namespace

TEST_CASE("bad input is refused with the file and line and cause and cure") {
    check_contains(refusal(edited("velocity", "velocty")),
                   {"case.toml:5: equation.velocty", "Did you mean \"velocity\""});
    check_contains(refusal(edited("[time]", "[tmie]")), {"case.toml:7", "Did you mean \"time\""});
    check_contains(refusal(edited("advection", "advecton")), {"case.toml:4", "Did you mean \"advection\""});
    check_contains(refusal(edited("[1, 2]", "[1, 2, 3]")), {"case.toml:5", "a list of 3", "Give a list of 2"});
    check_contains(refusal(edited("0.01", "true")), {"case.toml:8: time.end", "true or false", "Write a number"});
    check_contains(refusal(edited("[8, 4]", "[8, 0]")), {"case.toml:2: mesh.cells", "1 or more"});
    check_contains(refusal(edited("[8, 4]", "[8, 4.5]")), {"case.toml:2", "whole number"});
    check_contains(refusal(edited("cells = [8, 4]", "")), {"case.toml:1: mesh.cells", "missing", "cells = [64, 64]"});
    check_contains(refusal(edited("0.1", "-0.1")), {"case.toml:6: equation.diffusivity", "negative", "0 or above"});
    check_contains(refusal(edited("0.1", "nan")), {"case.toml:6", "not finite"});
    check_contains(refusal(edited("\"advection\"", "advection")), {"case.toml:4", "not valid TOML", "quotation marks"});
    check_contains(refusal(edited("end = 0.01", "end = 1\nsteps = 2")), {"case.toml:9", "both given"});
    check_contains(refusal(edited("[8, 4]", "[3000000, 3000000]")),
                   {"case.toml:2", "TB of memory", "is free", "fewer cells"});
    check_contains(refusal(plain, {"mesh.upper=[1,0]"}), {"--set", "mesh.upper", "Put upper above lower"});
    check_contains(refusal(plain, {"output.probes=[[2,0]]"}), {"outside the mesh"});
    check_contains(refusal(plain, {"time.end=1e9"}), {"time.end", "max_steps is 1000000000"});
    check_contains(refusal(plain, {"time.end"}), {"KEY=VALUE"});
}

TEST_CASE("constants may use one another in any order but not in a circle") {
    CHECK(load(plain, {"constants={a='b + c', c='2*b', b=3}", "time.end=a"}).time.end == 9);
    check_contains(refusal(plain, {"constants={a='b', b='a'}"}), {"circle"});
    check_contains(refusal(plain, {"constants.pi=3"}), {"already have this name"});
}

TEST_CASE("a key that has no effect gets a warning") {
    CHECK(solve(plain).warnings.empty());
    CHECK(solve(plain, {"scheme.convection=upwind", "scheme.limiter=mc"}).warns_of("scheme.limiter"));
    CHECK(solve(plain, {"boundary.default.value=1"}).warns_of("boundary.default.value"));
    CHECK(solve(plain, {"constants.k=1"}).warns_of("constants.k"));
    CHECK(solve(plain, {"initial.q=z"}).warns_of("z is 0"));
    CHECK(
        solve(plain, {"equation={type='burgers'}", "scheme.convection=central", "initial.q=1"}).warns_of("no limiter"));
}

TEST_CASE("an override takes the place of its rival") {
    const Case description = load(plain, {"time.steps=3"});
    CHECK(description.time.steps == 3);
    CHECK_FALSE(description.time.end);
}

TEST_CASE("the written case reads back as itself") {
    for (const std::string& name : names_of(shipped_cases())) {
        const std::string text = load(shipped(name), {"title=a \"quoted\" \\ title\n"}).text;
        CHECK(load(text).text == text);
        check_contains(text, {load(text).steady ? "tolerance = " : "cfl = ", "max_steps = ", "formats = "});
    }
}

TEST_CASE("seeded mutations of the shipped cases are read or refused") {
    std::mt19937 random(1);
    const Names scraps{"[", "]", "\"", "=", ".", ",", "-", "0", "1e308", "{", "(", "\n", "\xff", "x", "nan", "[[a]]"};
    int refused = 0;
    for (const EmbeddedFile& entry : shipped_cases()) {
        const std::string written = load(std::string(entry.text)).text;
        for (int trial = 0; trial < 150; ++trial) {
            std::string text = written;
            const std::size_t place = random() % text.size();
            const std::size_t length = random() % 4;
            try {
                load(text.replace(place, length, scraps[random() % scraps.size()]));
            } catch (const InputError& error) {
                const std::string message = error.what();
                CHECK_MESSAGE((message.rfind("case.toml", 0) == 0 || message.rfind("data/", 0) == 0), message);
                ++refused;
            }
        }
    }
    CHECK(refused > 1000);
}

}  // namespace fluxmarch::test
