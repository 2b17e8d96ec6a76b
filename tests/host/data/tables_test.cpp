// CSV files under [data], as people save them.
#include "tests/support/scratch_folder.hpp"

namespace fluxmarch::test {
namespace {

const std::string plate = R"toml(
mesh.cells = [2, 2]
equation = {type = "diffusion", diffusivity = 1, source = "d"}
time.end = 1
boundary.default.type = "symmetry"
)toml";

double value_in(const std::string& text, const Point& place, double time, const Names& settings = {}) {
    const ScratchFolder folder;
    return load(plate, Names{folder.data("d", text)} + settings).equation.sources[0].expression({place, time});
}

std::string refusal_of(const std::string& text, const Names& settings = {}) {
    const ScratchFolder folder;
    return refusal(plate, Names{folder.data("d", text)} + settings);
}

// The seconds from one time to another, as the slope of a series tells them.
double seconds_between(const std::string& first, const std::string& second, const std::string& header = "time") {
    return 1 / value_in(fmt::format("{};d\n{};0\n{};1\n", header, first, second), {}, 1);
}

}  // namespace

TEST_CASE("a series is read in any order, with units, gaps and other columns") {
    for (const char* text :
         {"t,d\n0,1\n2,5\n10,0\n", "d,t\n0,10\n1,0\n5,2\n", "Time [s];note;D (mg/l)\n0;a;1\n\n2;;5,0\n",
          "Gauge 7\n\n# t d\n0 1\n2 5\n", "t,d\n-2,-3\n2,5\n"}) {
        INFO(text);
        CHECK(value_in(text, {}, 0.5) == near(2, 1e-15));
    }
    CHECK(value_in("t,flow\n0,1\n2,5\n", {}, 0.5, {"data.d.column=flow", "data.d.interpolation=step"}) == 1);
}

TEST_CASE("dates count in seconds, however they are spelt") {
    // 2024 is a leap year.
    const double expected = 2 * 86'400 + 13.5 * 3600;
    const std::vector<std::pair<std::string, std::string>> spellings{
        {"2024-02-28T00:00:00", "2024-03-01T13:30:00"},
        {"2024-02-28", "2024-03-01 13:30"},
        {"2024-02-28T00:00:00Z", "2024-03-01T15:30:00.000+02:00"},
        {"2024/02/28 00:00", "2024/3/1 13:30"},
        {"28.02.2024 00:00", "01.03.2024 13:30"},
        {"28/02/2024 00:00", "01/03/2024 13:30"},
        {"2/28/2024 12:00 AM", "3/1/2024 1:30:00 PM"},
        {"28-Feb-2024 00:00", "1 March 2024 13:30"},
        {"Feb 28, 2024", "Mar 1, 2024 13:30"},
        {"20240228T000000", "20240301T133000"}};
    for (const auto& pair : spellings) {
        INFO(pair.second);
        CHECK(seconds_between(pair.first, pair.second) == near(expected, 1e-14));
    }
    CHECK(seconds_between("28.02.2024;00:00", "01.03.2024;13:30", "Date;Time") == near(expected, 1e-14));
    CHECK(seconds_between("20240228", "20240301", "date") == near(2 * 86'400, 1e-14));
    CHECK(seconds_between("08:00:00", "09:00:30") == near(3630, 1e-14));
    CHECK(seconds_between("1899-12-31", "2000-03-01") == near(36'585.0 * 86'400, 1e-14));
}

TEST_CASE("a bad series is refused with its row and the cause") {
    check_contains(refusal_of("t,d\n0,1\n1,2\n0,3\n"), {"d.csv:4", "line 2"});
    check_contains(refusal_of("t,d\n0,1\n0.5,\n1,3\n"), {"d.csv:3", "no value of d"});
    check_contains(refusal_of("t,d\n0,1\n0.5,NaN\n1,3\n"), {"d.csv:3", "NaN"});
    check_contains(refusal_of("t,d\n0,1\n,2\n1,3\n"), {"d.csv:3"});
    check_contains(refusal_of("t,d\n0,1\nnoon,2\n"), {"d.csv:3", "noon"});
    check_contains(refusal_of("t,d\n2023-02-28,1\n2023-02-29,2\n"), {"d.csv:3", "no day 29"});
    check_contains(refusal_of("t,d\n01/02/2024,1\n01/03/2024,2\n"), {"d.csv:3", "day or the month"});
    check_contains(refusal_of("t,d\n2024-03-01T00:00Z,1\n2024-03-01T01:00,2\n"), {"d.csv:3", "time zone"});
    check_contains(refusal_of("t,d\n0,1\n0.75,2\n"), {"data.d", "from 0 to 0.75", "from 0 to 1"});
    check_contains(refusal_of("t,flow\n0,1\n1,2\n"), {"d.csv", "flow", "column ="});
    check_contains(refusal_of("t,d\n"), {"no rows"});
    check_contains(refusal_of(""), {"empty"});
    check_contains(refusal_of("t,d\n0,1\n0.01,2\n", {"time={steps=50}"}), {"data.d", "0.01"});
}

TEST_CASE("a gap and a logger's filler are warned of") {
    const ScratchFolder folder;
    std::string rows = "t,d\n";
    for (int row = 0; row <= 100; row += row == 40 ? 30 : 1) {
        rows += fmt::format("{},{}\n", row / 100.0, row);
    }
    CHECK(solve(plate, {folder.data("d", rows)}).warns_of("d.csv:43: this row follows a gap"));
    CHECK(solve(plate, {folder.data("d", "t,d\n0,1\n0.5,-9999\n1,2\n")}).warns_of("d.csv:3: -9999"));
}

TEST_CASE("a grid is interpolated in space and time, and cell values find their cells") {
    const Point place{{0.75, 0.25, 0}};
    CHECK(value_in("x,y,d\n1,1,7\n0,0,0\n0,1,2\n1,0,1\n", place, 0) == near(0.75 + 0.5 + 4 * 0.75 * 0.25, 1e-15));
    CHECK(value_in("x,t,d\n0,0,0\n1,0,4\n0,2,2\n1,2,6\n", place, 0.5) == near(3.5, 1e-15));
    CHECK(value_in("d\n1\n2\n3\n4\n", place, 0) == 2);
    CHECK(value_in("x,y,d\n0.25,0.75,3\n0.75,0.75,4\n0.76,0.24,2\n0.25,0.25,1\n", place, 0) == 2);
}

TEST_CASE("a grid with a fault is refused") {
    check_contains(refusal_of("x,y,d\n0,0,1\n1,0,1\n0,1,1\n"), {"no row for x = 1 and y = 1"});
    check_contains(refusal_of("x,y,d\n0,0,1\n1,0,1\n0,1,1\n1,1,1\n1,0,2\n"), {"d.csv:6", "line 3"});
    check_contains(refusal_of("x,y,d\n0,0,1\n0.5,0,1\n0,1,1\n0.5,1,1\n"), {"x from 0 to 0.5", "x from 0 to 1"});
    check_contains(refusal_of("d\n1\n2\n3\n"), {"3 rows", "4 cells"});
    check_contains(refusal_of("z,d\n0,1\n1,2\n2,4\n"), {"vary along z"});
}

TEST_CASE("regions that are unknown, or overlap in one key, are refused") {
    const Names no_data{"equation.source=0"};
    check_contains(refusal(plate, no_data + Names{"region.clay.diffusivity=2"}), {"region.clay", "no region", "where"});
    check_contains(refusal(plate, no_data + Names{"mesh={file='meshes/channel.msh'}", "region.chanel.diffusivity=2"}),
                   {"Did you mean \"channel\""});
    check_contains(refusal(plate, no_data + Names{"region.a={where='x < 0.5', density=2}",
                                                  "region.b={where='y < 0.5', density=3}"}),
                   {"region.a", "region.b", "(0.25, 0.25)"});
}

}  // namespace fluxmarch::test
