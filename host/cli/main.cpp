#include <csignal>
#include <cstdio>

#include "host/cli/commands.hpp"

namespace {

int fail(int code, const char* kind, const char* message) {
    std::fprintf(stderr, "error: %s%s\n", kind, message);
    return code;
}

}  // namespace

int main(int count, char** words) {
    using namespace fluxmarch;
    // A file over the size limit is then an error like a full disk, and does not kill the run.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        const std::optional<Options> options = parse_options(count, words);
        return options ? execute(*options) : exit_done;
    } catch (const InputError& error) {
        return fail(exit_bad_input, "", error.what());
    } catch (const FileError& error) {
        return fail(exit_fault, "", error.what());
    } catch (const std::bad_alloc&) {
        return fail(exit_fault, "", "memory ran out. Use fewer cells");
    } catch (const std::exception& error) {
        return fail(exit_fault, "internal fault: ", error.what());
    }
}
