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
