#pragma once

namespace fluxmarch {

// The bytes that this process can still take: the least that the machine, its control groups and its limits allow.
double free_memory();

}  // namespace fluxmarch
