# embed_cases(TARGET FUNCTION PATTERN): builds the files that match into the target, as FUNCTION() of embedded.hpp.
function(embed_cases target function pattern)
    file(GLOB files CONFIGURE_DEPENDS ${pattern})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
    set(entries "")
    foreach(path IN LISTS files)
        get_filename_component(name ${path} NAME_WE)
        file(READ ${path} text)
        string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
    endforeach()
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
    file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "host/support/embedded.hpp"
const std::vector<fluxmarch::EmbeddedFile>& fluxmarch::@function@() {
static const std::vector<EmbeddedFile> cases{@entries@};
return cases;
}
]])
    target_sources(${target} PRIVATE ${source})
endfunction()

# embed_font(TARGET FILE): the same for embedded_font(). The assembler takes it whole, which no compiler is as quick at.
function(embed_font target font)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded_font.cpp)
    file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "host/support/embedded.hpp"
asm(".pushsection .rodata\n.balign 16\nfluxmarch_font:\n.incbin \"@font@\"\nfluxmarch_font_end:\n.popsection");
extern "C" __attribute__((visibility("hidden"))) const char fluxmarch_font[], fluxmarch_font_end[];
std::string_view fluxmarch::embedded_font() {
return {fluxmarch_font, static_cast<std::size_t>(fluxmarch_font_end - fluxmarch_font)};
}
]])
    target_sources(${target} PRIVATE ${source})
endfunction()
