#include "host/parallel/team.hpp"

#include <cstdio>
#include <exception>

#include "host/text/printable.hpp"

namespace fluxmarch {

Team& Team::of_one() {
    static Team team;
    return team;
}

int Team::conclude(int code, const std::string& error) {
    if (!error.empty()) {
        std::fprintf(stderr, "error: %s\n", printable_message(error).c_str());
    }
    return code;
}

double Team::largest(double value) {
    std::vector<double> values{value};
    merge(values, 1);
    return values.front();
}

std::string Team::broadcast_text(std::string text, int from) {
    std::size_t length = text.size();
    broadcast(&length, sizeof(length), from);
    text.resize(length);
    broadcast(text.data(), length, from);
    return text;
}

void Team::each(const std::function<void()>& work) {
    std::exception_ptr fault;
    try {
        work();
    } catch (...) {
        fault = std::current_exception();
    }
    if (first_where(fault != nullptr) < size) {
        std::rethrow_exception(fault ? fault : std::make_exception_ptr(Abandoned{}));
    }
}

void Team::leader(const std::function<void()>& work) {
    each([&] {
        if (leads()) {
            work();
        }
    });
}

}  // namespace fluxmarch
