#include "fatbin.hpp"

#include <dlfcn.h>
#include <elf.h>

#include <algorithm>
#include <climits>
#include <cstring>

#include "support.hpp"

namespace ptxsim {
namespace {

template <class T>
T field(const char* start, std::size_t offset) {
    T value;
    std::memcpy(&value, start + offset, sizeof(T));
    return value;
}

template <class Function>
Function* library_function(const char* library, const char* name) {
    void* const handle = dlopen(library, RTLD_NOW);
    void* const function = handle != nullptr ? dlsym(handle, name) : nullptr;
    if (function == nullptr) {
        fail(format("the program's GPU code is compressed, and %s was not found", library));
    }
    return reinterpret_cast<Function*>(function);
}

std::string decompress(const char* entry) {
    constexpr u64 lz4 = 0x2000;
    constexpr u64 zstd = 0x8000;
    const char* const payload = entry + field<u32>(entry, 4);
    const u64 flags = field<u64>(entry, 40);
    if ((flags & (lz4 | zstd)) == 0) {
        return {payload, field<u64>(entry, 8)};
    }
    const u32 packed = field<u32>(entry, 16);
    std::string plain(field<u64>(entry, 56), '\0');
    const u64 made = (flags & zstd) != 0
                         ? library_function<u64(void*, u64, const void*, u64)>("libzstd.so.1", "ZSTD_decompress")(
                               plain.data(), plain.size(), payload, packed)
                         : library_function<int(const char*, char*, int, int)>("liblz4.so.1", "LZ4_decompress_safe")(
                               payload, plain.data(), packed, static_cast<int>(plain.size()));
    if (made != plain.size()) {
        fail("the program's GPU code could not be decompressed");
    }
    return plain;
}

// The section .nv.info is a list of records: a form, an attribute, a length and, in form 4, a body.
void read_resources(const std::string& cubin, std::map<std::string, Resources>& resources) {
    constexpr u8 stack_size = 0x12;
    constexpr u8 register_count = 0x2f;
    const char* const file = cubin.data();
    const auto header = field<Elf64_Ehdr>(file, 0);
    const auto section = [&](u64 index) {
        return field<Elf64_Shdr>(file, header.e_shoff + index * header.e_shentsize);
    };
    for (u64 index = 0; index < header.e_shnum; ++index) {
        const Elf64_Shdr info = section(index);
        if (std::strcmp(file + section(header.e_shstrndx).sh_offset + info.sh_name, ".nv.info") != 0) {
            continue;
        }
        const Elf64_Shdr symbols = section(info.sh_link);
        for (u64 at = info.sh_offset; at < info.sh_offset + info.sh_size;) {
            const u8 attribute = field<u8>(file, at + 1);
            const u64 length = field<u8>(file, at) == 4 ? field<u16>(file, at + 2) : 0;
            if (length == 8 && (attribute == stack_size || attribute == register_count)) {
                const auto symbol =
                    field<Elf64_Sym>(file, symbols.sh_offset + field<u32>(file, at + 4) * sizeof(Elf64_Sym));
                Resources& found = resources[file + section(symbols.sh_link).sh_offset + symbol.st_name];
                (attribute == stack_size ? found.stack_bytes : found.registers) = field<s32>(file, at + 8);
            }
            at += 4 + length;
        }
    }
}

constexpr u16 ptx_kind = 1;
constexpr u16 cubin_kind = 2;

int newest_code = 0;

int capability(const char* entry) { return entry != nullptr ? field<s32>(entry, 28) : 0; }

const char* newest_entry(const void* wrapper, u16 kind, int most_capability) {
    const char* const start = field<const char*>(static_cast<const char*>(wrapper), 8);
    if (field<u32>(start, 0) != 0xba55ed50) {
        fail("the program's GPU code is in a container of an unknown kind");
    }
    const char* best = nullptr;
    const char* entry = start + field<u16>(start, 6);
    for (const char* const end = entry + field<u64>(start, 8); entry < end;) {
        if (field<u16>(entry, 0) == kind && capability(entry) <= most_capability &&
            capability(entry) > capability(best)) {
            best = entry;
        }
        entry += field<u32>(entry, 4) + field<u64>(entry, 8);
    }
    return best;
}

}  // namespace

void note_capability(const void* wrapper) {
    newest_code = std::max(newest_code, capability(newest_entry(wrapper, ptx_kind, INT_MAX)));
}

int device_capability() { return options().capability > 0 ? options().capability : newest_code; }

Fatbin read_fatbin(const void* wrapper) {
    const char* const ptx = newest_entry(wrapper, ptx_kind, device_capability());
    const char* const cubin = newest_entry(wrapper, cubin_kind, device_capability());
    if (ptx == nullptr) {
        fail(format("the program holds no PTX for compute capability %d. Compile it without -rdc, or give --capability",
                    device_capability()));
    }
    Fatbin fatbin{decompress(ptx).c_str(), capability(ptx), {}};
    if (cubin != nullptr) {
        read_resources(decompress(cubin), fatbin.resources);
    }
    return fatbin;
}

}  // namespace ptxsim
