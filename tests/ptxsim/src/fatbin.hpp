// Reads the container that nvcc embeds in a program.
#pragma once

#include <map>
#include <string>

namespace ptxsim {

// What ptxas made of a kernel. Libraries choose their block sizes from it.
struct Resources {
    int registers = 32;
    int stack_bytes = 0;
};

struct Fatbin {
    std::string ptx;
    int capability = 0;
    std::map<std::string, Resources> resources;
};

// These take the argument of __cudaRegisterFatBinary.
void note_capability(const void* wrapper);
// Picks the newest code that the device can run.
Fatbin read_fatbin(const void* wrapper);

// That of the options, or else the newest that the program holds code for.
int device_capability();

}  // namespace ptxsim
