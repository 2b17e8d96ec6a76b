# The simulator. It bears the name of the CUDA runtime, so once it is preloaded the real one is never opened.

file(REAL_PATH ${CUDA_cudart_LIBRARY} real_runtime)
set(runtime_name libcudart.so.${CUDAToolkit_VERSION_MAJOR})
if(CUDAToolkit_VERSION_MAJOR EQUAL 11)
    set(runtime_name libcudart.so.11.0)
endif()
file(CONFIGURE OUTPUT exports.map CONTENT "@runtime_name@ { global: cuda*; __cuda*; local: *; };\n" @ONLY)

# Every call of the real runtime gets a weak definition that stops the program.
execute_process(COMMAND ${CMAKE_NM} -D --defined-only ${real_runtime} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " T [A-Za-z0-9_]+" calls "${symbols}")
list(TRANSFORM calls REPLACE " T (.*)" "__attribute__((weak)) void \\1(void) { ptxsim_unsupported(\"\\1\")@end@ }")
list(JOIN calls "\n" calls)
string(REPLACE @end@ ";" calls "${calls}")
file(CONFIGURE OUTPUT unsupported.c CONTENT "void ptxsim_unsupported(const char*);\n@calls@\n" @ONLY)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/driver\\.cpp$")
add_library(ptxsim MODULE ${sources} ${CMAKE_CURRENT_BINARY_DIR}/unsupported.c)
target_link_options(ptxsim PRIVATE
    LINKER:-soname,${runtime_name},--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map,-z,defs)
target_link_libraries(ptxsim PRIVATE ${CMAKE_DL_LIBS})
# Each instruction is a loop over 32 lanes, which should be one or two of the processor's.
target_compile_options(ptxsim PRIVATE
    -O2 -ftree-vectorize -fno-math-errno -fno-trapping-math -fwrapv -fno-semantic-interposition
    $<$<BOOL:${has_march_native}>:-march=native> $<$<BOOL:${has_wide_vectors}>:-mprefer-vector-width=512>)

add_library(ptxsim_driver SHARED src/driver.cpp)
set_target_properties(ptxsim_driver PROPERTIES OUTPUT_NAME cuda SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY driver)

foreach(target ptxsim ptxsim_driver)
    target_link_libraries(${target} PRIVATE fluxmarch_settings)
    target_include_directories(${target} SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
endforeach()
