#include <csignal>

#include "host/cli/commands.hpp"
#include "host/cli/terminal.hpp"
#include "host/parallel/launch.hpp"
#include "host/parallel/signals.hpp"

int main(int count, char** words) {
    using namespace fluxmarch;
    catch_checkpoint_signals();
    // A file over the size limit is then an error like a full disk, and does not kill the run.
    std::signal(SIGXFSZ, SIG_IGN);
    outlive_closed_streams();
    std::unique_ptr<Communicator> ranks;
    int code = exit_fault;
    std::string complaint;
    try {
        ranks = join_launched_ranks();
        // MPICH puts in a handler of its own for SIGUSR1.
        catch_checkpoint_signals();
        const std::optional<Options> options = parse_options(count, words);
        code = options ? execute(*options, ranks ? *ranks : Communicator::single()) : exit_done;
    } catch (const Abandoned&) {
        code = exit_done;
    } catch (const InputError& error) {
        code = exit_bad_input;
        complaint = error.what();
    } catch (const FileError& error) {
        complaint = error.what();
    } catch (const std::bad_alloc&) {
        complaint = "memory ran out. Use fewer cells";
    } catch (const std::exception& error) {
        complaint = std::string("internal fault: ") + error.what();
    }
    return (ranks ? *ranks : Communicator::single()).conclude(code, complaint);
}
