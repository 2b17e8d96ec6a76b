// libFuzzer's door to the parser that FLUXMARCH_PARSER names.
#include <cstdint>

#include "host/support/free_memory.hpp"
#include "tests/fuzz/parsers.hpp"

// A case that asks for a large mesh is then refused, and does not stall the search.
double fluxmarch::free_memory() { return 1e6; }

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t count) {
    fluxmarch::test::parse_or_refuse(FLUXMARCH_PARSER, {bytes, bytes + count});
    return 0;
}
