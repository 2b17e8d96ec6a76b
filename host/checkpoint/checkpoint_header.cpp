#include "host/checkpoint/checkpoint_header.hpp"

#include <zlib.h>

#include <cstdio>
#include <fstream>

#include <fmt/format.h>

#include "host/files/whole_file.hpp"

namespace fluxmarch {
namespace {

std::string first_block(const std::filesystem::path& path) {
    std::string block(checkpoint_header_bytes, '\0');
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path, ignored)) {
        std::ifstream(path, std::ios::binary).read(block.data(), static_cast<std::streamsize>(block.size()));
    }
    return block;
}

uLong add_to_checksum(uLong checksum, const char* bytes, std::size_t count) {
    return crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes), count);
}

// The CRC-32 covers the lines above it, and all that follows the block. A file that cannot be read gets a wrong one.
std::string block_for(const std::filesystem::path& path, const CheckpointHeader& header, Communicator& communicator) {
    std::error_code unreadable;
    const std::uintmax_t found = std::filesystem::file_size(path, unreadable);
    const auto size = static_cast<Index>(communicator.largest(unreadable ? 0 : static_cast<double>(found)));
    const Index body = std::max<Index>(size - static_cast<Index>(checkpoint_header_bytes), 0);
    const auto start_of = [&](int rank) {
        return size - body + (rank == communicator.size ? body : body / communicator.size * rank);
    };

    std::ifstream file(path, std::ios::binary);
    file.seekg(start_of(communicator.rank));
    std::vector<char> buffer(1 << 16);
    uLong own = 0;
    for (Index left = start_of(communicator.rank + 1) - start_of(communicator.rank); left > 0 && file;
         left -= file.gcount()) {
        file.read(buffer.data(), std::min(left, static_cast<Index>(buffer.size())));
        own = add_to_checksum(own, buffer.data(), static_cast<std::size_t>(file.gcount()));
    }
    List<double> checksums = List<double>::filled(communicator.size);
    checksums[communicator.rank] = static_cast<double>(own);
    communicator.merge(checksums, 0);

    std::string block =
        fmt::format("fluxmarch checkpoint\nformat {}\nended {:d}\nbytes {}\n", header.format, header.has_ended, size);
    uLong checksum = add_to_checksum(0, block.data(), block.size());
    for (int rank = 0; rank < communicator.size; ++rank) {
        checksum = crc32_combine(checksum, static_cast<uLong>(checksums[rank]), start_of(rank + 1) - start_of(rank));
    }
    block += fmt::format("crc32 {:08x}\n", checksum);
    block.resize(checkpoint_header_bytes);
    return block;
}

}  // namespace

std::optional<CheckpointHeader> read_checkpoint_header(const std::filesystem::path& path) {
    int format = 0;
    int ended = 0;
    if (std::sscanf(first_block(path).c_str(), "fluxmarch checkpoint format %6d ended %1d", &format, &ended) != 2) {
        return std::nullopt;
    }
    return CheckpointHeader{format, ended == 1};
}

bool is_undamaged(const std::filesystem::path& path, Communicator& communicator) {
    const bool fits =
        block_for(path, read_checkpoint_header(path).value_or(CheckpointHeader{}), communicator) == first_block(path);
    return communicator.first_where(!fits) == communicator.size;
}

void write_checkpoint_header(const std::filesystem::path& path, const std::filesystem::path& shown,
                             const CheckpointHeader& header, Communicator& communicator) {
    const std::string block = block_for(path, header, communicator);
    communicator.on_root([&] {
        std::ofstream file(path, std::ios::binary | std::ios::in);
        if (!(file << block << std::flush)) {
            fail_to_write(shown);
        }
    });
}

}  // namespace fluxmarch
