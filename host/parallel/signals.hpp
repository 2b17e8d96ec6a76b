#pragma once
// The signals by which a person or a scheduler stops a march, or asks it for a checkpoint.

namespace fluxmarch {

// From now on the first SIGINT or SIGTERM is only noted. A second one kills, unless it is a copy of the first.
void catch_stop_signals();
// The signal that stopped the march, or 0.
int stop_signal();

// From now on SIGUSR1 and SIGUSR2 are only noted.
void catch_checkpoint_signals();
// Whether one has come since the last call.
bool take_checkpoint_signal();

}  // namespace fluxmarch
