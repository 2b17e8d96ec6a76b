#include "support.hpp"

#include <cxxabi.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace ptxsim {
namespace {

std::string variable(const char* name, const char* otherwise) {
    const char* const value = std::getenv(name);
    return value != nullptr && *value != 0 ? value : otherwise;
}

u64 number(const char* name, const char* otherwise) {
    const std::string text = variable(name, otherwise);
    if (text.size() > 9 || text.find_first_not_of("0123456789") != std::string::npos) {
        fail(format("%s must be a whole number, not '%s'", name, text.c_str()));
    }
    return std::stoull(text);
}

// The place in the list of the variable's value. The first is the default.
int choice(const char* name, const std::vector<std::string>& choices) {
    const std::string text = variable(name, choices.front().c_str());
    const auto found = std::find(choices.begin(), choices.end(), text);
    if (found == choices.end()) {
        std::string all;
        for (const std::string& one : choices) {
            all += (all.empty() ? "" : ", ") + one;
        }
        fail(format("%s must be one of %s, not '%s'", name, all.c_str(), text.c_str()));
    }
    return static_cast<int>(found - choices.begin());
}

Options read_options() {
    Options read;
    read.json = variable("PTXSIM_JSON", "");
    read.profile = variable("PTXSIM_PROFILE", "");
    read.table = number("PTXSIM_TABLE", "0") != 0;
    read.races = number("PTXSIM_RACES", "1") != 0;
    read.strict = number("PTXSIM_STRICT", "0") != 0;
    read.capability = static_cast<int>(number("PTXSIM_CAPABILITY", "0"));
    read.devices = static_cast<int>(number("PTXSIM_DEVICES", "1"));
    read.memory = number("PTXSIM_MEMORY", "4096") << 20;
    read.order = static_cast<Order>(choice("PTXSIM_ORDER", {"forward", "reverse", "shuffle"}));
    read.defect = static_cast<Defect>(choice("PTXSIM_DEFECT", {"none", "no-driver", "old-driver", "busy", "no-jit"}));
    return read;
}

void erase_all(std::string& text, const std::string& part) {
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at)) {
        text.erase(at, part.size());
    }
}

}  // namespace

const Options& options() {
    static const Options* const only = new Options(read_options());
    return *only;
}

std::string format(const char* pattern, ...) {
    std::va_list arguments;
    va_start(arguments, pattern);
    char* text = nullptr;
    const int length = vasprintf(&text, pattern, arguments);
    va_end(arguments);
    std::string result = length < 0 ? "" : text;
    std::free(text);
    return result;
}

void fail(const std::string& message) {
    std::fflush(stdout);
    std::fprintf(stderr, "ptxsim: error: %s\n", message.c_str());
    _exit(failure_status);
}

void warn(const std::string& message) {
    if (options().strict) {
        fail(message);
    }
    std::fprintf(stderr, "ptxsim: warning: %s\n", message.c_str());
}

std::string demangle(const std::string& symbol) {
    char* const text =
        symbol.rfind("_Z", 0) == 0 ? abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr) : nullptr;
    std::string result = text != nullptr ? text : symbol;
    std::free(text);
    return result;
}

std::string short_name(const std::string& symbol, std::size_t most) {
    std::string full = demangle(symbol);
    erase_all(full, "(anonymous namespace)::");
    if (const std::size_t body = full.find("Kokkos::Impl::Parallel"); body != std::string::npos) {
        full = full.substr(body, full.find(", Kokkos::RangePolicy", body) - body);
    } else if (full.rfind("void ", 0) == 0) {
        full.erase(0, 5);
    }
    std::string name;
    for (std::size_t at = 0; at < full.size(); ++at) {
        if (full.compare(at, 2, "::") == 0) {
            while (!name.empty() && (std::isalnum(name.back()) != 0 || name.back() == '_')) {
                name.pop_back();
            }
            ++at;
        } else if (full[at] != ' ' || std::isalpha(full[at - 1]) != 0) {
            name += full[at];
        }
    }
    return name.size() > most ? name.substr(0, most - 3) + "..." : name;
}

}  // namespace ptxsim
