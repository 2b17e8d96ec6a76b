#include "host/backends/modules.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <fstream>

#include <fmt/core.h>

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

// The set-up script leaves a note when it does not build a module.
std::string why_not_built(const fs::path& module, const std::string& device) {
    std::string note;
    if (std::getline(std::ifstream(module.parent_path() / (device + "-not-built.txt")), note)) {
        return "not built: " + note;
    }
    return fmt::format("not built: there is no {}; scripts/setup{} builds it", module.string(),
                       device == "cuda" ? " --cuda" : "");
}

std::string why_not_loaded(const std::string& message) {
    if (message.find("libcuda.so") != std::string::npos) {
        return "no NVIDIA driver is installed";
    }
    return fmt::format("its module did not load ({})", message);
}

}  // namespace

fs::path module_folder() {
    if (const char* const chosen = std::getenv("FLUXMARCH_BACKEND_DIR")) {
        return fs::absolute(*chosen != '\0' ? chosen : ".");
    }
    std::error_code ignored;
    const fs::path beside = fs::read_symlink("/proc/self/exe", ignored).parent_path() / "backends";
    return fs::is_directory(beside, ignored) ? beside : fs::path(FLUXMARCH_MODULE_DIR);
}

Module load_module(const fs::path& folder, const std::string& device, const std::string& precision) {
    const fs::path path = folder / fmt::format("{}-{}.so", device, precision);
    std::error_code ignored;
    if (!fs::exists(path, ignored)) {
        return {false, nullptr, why_not_built(path, device)};
    }
    void* const handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (handle == nullptr) {
        return {true, nullptr, why_not_loaded(dlerror())};
    }
    const auto entry = reinterpret_cast<Backend* (*)()>(dlsym(handle, backend_entry_point));
    if (entry == nullptr) {
        return {true, nullptr, path.string() + " is from another version of fluxmarch; run scripts/setup again"};
    }
    return {true, entry(), ""};
}

}  // namespace fluxmarch
