#include "host/parallel/communicator.hpp"

#include <cstdio>
#include <exception>

#include "host/text/printable.hpp"

namespace fluxmarch {

Communicator& Communicator::single() {
    static Communicator communicator;
    return communicator;
}

int Communicator::conclude(int code, const std::string& error) {
    if (!error.empty()) {
        std::fprintf(stderr, "error: %s\n", printable_message(error).c_str());
    }
    return code;
}

double Communicator::largest(double value) {
    std::vector<double> values{value};
    merge(values, 1);
    return values.front();
}

std::string Communicator::broadcast_text(std::string text, int from) {
    std::size_t length = text.size();
    broadcast(&length, sizeof(length), from);
    text.resize(length);
    broadcast(text.data(), length, from);
    return text;
}

void Communicator::on_each_rank(const std::function<void()>& work) {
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

void Communicator::on_root(const std::function<void()>& work) {
    on_each_rank([&] {
        if (is_root()) {
            work();
        }
    });
}

}  // namespace fluxmarch
