#include "host/backends/modules.hpp"

#include <dlfcn.h>
#include <link.h>

#include <cstdlib>
#include <fstream>
#include <vector>

#include <fmt/format.h>

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

// The set-up script leaves a note when it does not build a module.
std::string why_not_built(const fs::path& module, const std::string& device) {
    std::string note;
    if (std::getline(std::ifstream(module.parent_path() / (device + "-not-built.txt")), note)) {
        return "not built: " + note;
    }
    return fmt::format("not built: there is no {}; scripts/setup{} builds it from source", module.string(),
                       device == "cuda" ? " --cuda" : "");
}

// A package's module meets machines with no CUDA at all. The runtime is worth installing only where there is a driver.
std::string why_no_runtime(const std::string& library, const std::string& version) {
    if (!has_nvidia_driver()) {
        return fmt::format("no NVIDIA driver is installed, nor the runtime of CUDA {}", version);
    }
    return fmt::format("the runtime of CUDA {} was not found; install it, or add the folder of {} to LD_LIBRARY_PATH",
                       version, library);
}

std::string why_not_loaded(const std::string& message) {
    if (message.find("libcuda.so") != std::string::npos) {
        return "no NVIDIA driver is installed";
    }
    const std::string library = message.substr(0, message.find(':'));
    if (const std::string runtime = "libcudart.so."; library.rfind(runtime, 0) == 0) {
        return why_no_runtime(library, library.substr(runtime.size()));
    }
    return fmt::format("its module did not load ({})", message);
}

fs::path folder_of_this_binary() {
    static const char anchor = 0;
    Dl_info symbol{};
    link_map* binary = nullptr;
    dladdr1(&anchor, &symbol, reinterpret_cast<void**>(&binary), RTLD_DL_LINKMAP);
    const bool is_library = binary != nullptr && binary->l_name[0] != '\0';
    std::error_code ignored;
    return fs::canonical(is_library ? binary->l_name : "/proc/self/exe", ignored).parent_path();
}

// The best first. Each stands for the flags that cmake/cpu_modules.cmake gives it.
std::vector<std::string> instructions_of_this_cpu() {
    std::vector<std::string> sets{""};
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
        sets.insert(sets.begin(), "avx2");
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
            sets.insert(sets.begin(), "avx512");
        }
    }
#endif
    return sets;
}

Module open_module(const fs::path& path, const std::string& instructions) {
    void* const handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (handle == nullptr) {
        return {true, nullptr, why_not_loaded(dlerror())};
    }
    const auto entry = reinterpret_cast<Backend* (*)()>(dlsym(handle, backend_entry_point));
    if (entry == nullptr) {
        return {true, nullptr, path.string() + " is from another version of fluxmarch; run scripts/setup again"};
    }
    return {true, entry(), "", instructions};
}

}  // namespace

bool has_nvidia_driver() { return dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL) != nullptr; }

fs::path module_folder() {
    if (const char* const chosen = std::getenv("FLUXMARCH_BACKEND_DIR")) {
        return fs::absolute(*chosen != '\0' ? chosen : ".");
    }
    static const fs::path binary_folder = folder_of_this_binary();
    std::error_code ignored;
    for (const char* place : {"backends", "fluxmarch"}) {
        if (fs::is_directory(binary_folder / place, ignored)) {
            return binary_folder / place;
        }
    }
    return (binary_folder / FLUXMARCH_MODULES_FROM_PROGRAM).lexically_normal();
}

Module load_module(const fs::path& folder, const std::string& device, const std::string& precision) {
    fs::path path;
    for (const std::string& instructions : instructions_of_this_cpu()) {
        path = folder / fmt::format("{}-{}{}{}.so", device, precision, instructions.empty() ? "" : "-", instructions);
        if (std::error_code ignored; fs::exists(path, ignored)) {
            return open_module(path, instructions);
        }
    }
    return {false, nullptr, why_not_built(path, device)};
}

}  // namespace fluxmarch
