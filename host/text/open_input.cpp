#include "host/text/open_input.hpp"

#include <lzma.h>
#include <zlib.h>

#include <fstream>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/read_file.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

class UnpackingBuffer final : public std::streambuf {
public:
    explicit UnpackingBuffer(const std::string& path) : path_(path), file_(path, std::ios::binary) {
        read_block();
        const auto starts_with = [&](std::string_view magic) {
            return std::string_view(packed_.data(), left_).substr(0, magic.size()) == magic;
        };
        if (starts_with("version https://git-lfs")) {
            fail("this is a Git LFS pointer, and not the file itself. Run git lfs pull in its repository");
        }
        if (starts_with("BZh91AY") || starts_with("\x28\xB5\x2F\xFD")) {
            fail("this is packed with bzip2 or zstd. Unpack it, or pack it with gzip or xz");
        }
        is_gzip_ = starts_with("\x1F\x8B");
        is_xz_ = starts_with(
            "\xFD"
            "7zXZ");
        constexpr int gzip_window = 15 + 16;
        constexpr std::uint64_t most_memory = 1 << 30;
        if ((is_gzip_ && inflateInit2(&gzip_, gzip_window) != Z_OK) ||
            (is_xz_ && lzma_stream_decoder(&xz_, most_memory, LZMA_CONCATENATED) != LZMA_OK)) {
            throw std::bad_alloc();
        }
    }

    UnpackingBuffer(const UnpackingBuffer&) = delete;
    UnpackingBuffer& operator=(const UnpackingBuffer&) = delete;
    ~UnpackingBuffer() override {
        inflateEnd(&gzip_);
        lzma_end(&xz_);
    }

private:
    static constexpr std::size_t block_bytes = 1 << 16;

    [[noreturn]] void fail(const std::string& message) const { throw InputError({path_, 0, ""}, message); }

    void read_block() {
        file_.read(packed_.data(), block_bytes);
        refuse_unreadable(file_, path_);
        next_ = packed_.data();
        left_ = static_cast<std::size_t>(file_.gcount());
    }

    // Gives the number of bytes that came out.
    std::size_t unpack_some() {
        auto* const from = reinterpret_cast<std::uint8_t*>(next_);
        auto* const to = reinterpret_cast<std::uint8_t*>(unpacked_.data());
        bool is_sound = false;
        if (is_gzip_) {
            // Several packed files may have been joined.
            if (has_ended_) {
                inflateReset(&gzip_);
            }
            gzip_.next_in = from;
            gzip_.avail_in = static_cast<uInt>(left_);
            gzip_.next_out = to;
            gzip_.avail_out = block_bytes;
            const int status = inflate(&gzip_, Z_NO_FLUSH);
            has_ended_ = status == Z_STREAM_END;
            is_sound = status == Z_OK;
        } else {
            xz_.next_in = from;
            xz_.avail_in = left_;
            xz_.next_out = to;
            xz_.avail_out = block_bytes;
            const lzma_ret status = lzma_code(&xz_, left_ == 0 ? LZMA_FINISH : LZMA_RUN);
            has_ended_ = status == LZMA_STREAM_END;
            is_sound = status == LZMA_OK;
        }
        if (!is_sound && !has_ended_) {
            fail(fmt::format("this {} file is damaged or cut short. Copy or pack it again", is_gzip_ ? "gzip" : "xz"));
        }
        const std::size_t left = is_gzip_ ? gzip_.avail_in : xz_.avail_in;
        next_ += std::exchange(left_, left) - left;
        return block_bytes - (is_gzip_ ? gzip_.avail_out : xz_.avail_out);
    }

    int_type underflow() override {
        const bool is_packed = is_gzip_ || is_xz_;
        for (std::size_t count = 0; count == 0;) {
            if (left_ == 0) {
                read_block();
            }
            if (left_ == 0 && (has_ended_ || !is_packed)) {
                return traits_type::eof();
            }
            char* const first = is_packed ? unpacked_.data() : packed_.data();
            count = is_packed ? unpack_some() : std::exchange(left_, 0);
            setg(first, first, first + count);
        }
        return traits_type::to_int_type(*gptr());
    }

    std::string path_;
    std::ifstream file_;
    std::vector<char> packed_ = std::vector<char>(block_bytes);
    std::vector<char> unpacked_ = packed_;
    char* next_ = nullptr;
    std::size_t left_ = 0;
    bool is_gzip_ = false;
    bool is_xz_ = false;
    bool has_ended_ = false;
    z_stream gzip_{};
    lzma_stream xz_{};
};

class UnpackingStream final : public std::istream {
public:
    explicit UnpackingStream(const std::string& path) : std::istream(nullptr), buffer_(path) {
        rdbuf(&buffer_);
        // Otherwise the stream would swallow the buffer's errors.
        exceptions(std::ios::badbit);
    }

private:
    UnpackingBuffer buffer_;
};

}  // namespace

std::unique_ptr<std::istream> open_input(const std::string& path) { return std::make_unique<UnpackingStream>(path); }

std::string without_packing(const std::string& path) {
    const std::string ending = lower_case(path.substr(path.size() - std::min<std::size_t>(path.size(), 3)));
    return ending == ".gz" || ending == ".xz" ? path.substr(0, path.size() - 3) : path;
}

}  // namespace fluxmarch
