#include "host/text/words.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t longest_quotation = 60;

// Insertions, deletions, changes and swaps of neighbours each count as one.
std::size_t edit_distance(const std::string& a, const std::string& b) {
    std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

// Three digits and a metric prefix.
std::string with_prefix(double value) {
    std::string prefix;
    for (const char* larger : {"k", "M", "G", "T", "P", "E"}) {
        if (value >= 999.5) {
            value /= 1000;
            prefix = larger;
        }
    }
    return fmt::format("{:.3g} {}", value, prefix);
}

}  // namespace

std::optional<std::string> near_miss(const std::string& word, const Names& names) {
    std::optional<std::string> nearest;
    std::size_t fewest_edits = (word.size() + 1) / 3 + 1;
    for (const std::string& name : names) {
        if (std::max(word.size(), name.size()) > longest_quotation) {
            continue;
        }
        const std::size_t edits = edit_distance(lower_case(word), lower_case(name));
        const bool begins_alike =
            word.size() >= 4 && name.size() >= 3 && (name.rfind(word, 0) == 0 || word.rfind(name, 0) == 0);
        if (edits < fewest_edits || (!nearest && begins_alike)) {
            fewest_edits = std::min(edits, fewest_edits);
            nearest = name;
        }
    }
    return nearest;
}

std::string list_of(const Names& names, const std::string& last_joint) {
    if (names.size() < 2) {
        return names.empty() ? "" : names.front();
    }
    return fmt::format("{} {} {}", fmt::join(names.begin(), names.end() - 1, ", "), last_joint, names.back());
}

std::string suggest(const std::string& word, const Names& names) {
    const std::optional<std::string> nearest = near_miss(word, names);
    return (nearest ? fmt::format("Did you mean \"{}\"? ", *nearest) : "") + "Use " + list_of(names, "or");
}

std::string in_quotes(const std::string& text) {
    return fmt::format("\"{:.{}}{}\"", text, longest_quotation, text.size() > longest_quotation ? "..." : "");
}

std::string counted(double count, const std::string& noun) {
    if (!(count < 1e15)) {
        return fmt::format("{:.3g} {}s", count, noun);
    }
    std::string digits = fmt::format("{:.0f}", count);
    for (std::size_t end = digits.size(); end > 3; end -= 3) {
        digits.insert(end - 3, ",");
    }
    return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

std::string bytes_text(double bytes) { return with_prefix(bytes) + "B"; }

std::string rate_text(double rate) { return rate < 999.5 ? fmt::format("{:.3g}", rate) : with_prefix(rate); }

std::string seconds_text(double seconds) {
    if (seconds < 0.9995) {
        return fmt::format("{:.3g} ms", seconds * 1000);
    }
    if (seconds < 100) {
        return fmt::format("{:.3g} s", seconds);
    }
    return seconds < 6000 ? fmt::format("{:.3g} min", seconds / 60) : fmt::format("{:.3g} h", seconds / 3600);
}

std::string point_text(const Point& point, int dimension) {
    if (dimension == 1) {
        return fmt::format("x = {:g}", point[0]);
    }
    return fmt::format("(x, y{}) = ({:g})", dimension == 3 ? ", z" : "",
                       fmt::join(point.items, point.items + dimension, ", "));
}

std::string cells_text(const Box& box) {
    return fmt::format("{}", fmt::join(box.cells.items, box.cells.items + box.dimension, " x "));
}

}  // namespace fluxmarch
