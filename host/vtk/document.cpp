#include "host/vtk/document.hpp"

#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <map>

#include <fmt/format.h>
#include <lz4.h>

#include "host/support/errors.hpp"
#include "host/support/free_memory.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

template <class Number>
double number_at(const char* bytes, bool swaps) {
    std::array<char, sizeof(Number)> own{};
    swaps ? std::reverse_copy(bytes, bytes + own.size(), own.begin()) : std::copy_n(bytes, own.size(), own.begin());
    Number number{};
    std::memcpy(&number, own.data(), own.size());
    return static_cast<double>(number);
}

struct NumberType {
    std::size_t width;
    double (*read)(const char* bytes, bool swaps);
};

const NumberType* number_type(const std::string& name) {
    static const std::map<std::string, NumberType> types{
        {"Int8", {1, number_at<std::int8_t>}},   {"UInt8", {1, number_at<std::uint8_t>}},
        {"Int16", {2, number_at<std::int16_t>}}, {"UInt16", {2, number_at<std::uint16_t>}},
        {"Int32", {4, number_at<std::int32_t>}}, {"UInt32", {4, number_at<std::uint32_t>}},
        {"Int64", {8, number_at<std::int64_t>}}, {"UInt64", {8, number_at<std::uint64_t>}},
        {"Float32", {4, number_at<float>}},      {"Float64", {8, number_at<double>}}};
    const auto found = types.find(name);
    return found != types.end() ? &found->second : nullptr;
}

// False unless it fills the target exactly.
bool unpack_block(const std::string& compressor, const std::string& packed, char* target, std::size_t size) {
    const auto* const from = reinterpret_cast<const std::uint8_t*>(packed.data());
    auto* const to = reinterpret_cast<std::uint8_t*>(target);
    if (compressor == "vtkZLibDataCompressor") {
        uLongf filled = size;
        return uncompress(to, &filled, from, packed.size()) == Z_OK && filled == size;
    }
    if (compressor == "vtkLZMADataCompressor") {
        std::uint64_t most_memory = 1 << 30;
        std::size_t taken = 0;
        std::size_t filled = 0;
        return lzma_stream_buffer_decode(&most_memory, 0, nullptr, from, &taken, packed.size(), to, &filled, size) ==
                   LZMA_OK &&
               filled == size;
    }
    return compressor == "vtkLZ4DataCompressor" && std::max(size, packed.size()) < LZ4_MAX_INPUT_SIZE &&
           LZ4_decompress_safe(packed.data(), target, static_cast<int>(packed.size()), static_cast<int>(size)) ==
               static_cast<int>(size);
}

int base64_digit(char letter) {
    static const std::array<int, 256> digits = [] {
        constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        std::array<int, 256> table{};
        for (std::size_t code = 0; code < table.size(); ++code) {
            table[code] = static_cast<int>(alphabet.find(static_cast<char>(code)));
        }
        return table;
    }();
    return digits[static_cast<unsigned char>(letter)];
}

}  // namespace

// Raw, or in base64. There an array's header may or may not be padded by itself.
class VtkDocument::Bytes {
public:
    Bytes(std::string_view text, bool is_base64) : rest_(text), is_base64_(is_base64) {}

    // Fewer if there are no more.
    std::string take(std::size_t count) {
        if (!is_base64_) {
            const std::string_view taken = rest_.substr(0, count);
            rest_.remove_prefix(taken.size());
            return std::string(taken);
        }
        std::string bytes;
        for (; bytes.size() < count && !rest_.empty(); rest_.remove_prefix(1)) {
            if (const int digit = base64_digit(rest_.front()); digit >= 0) {
                bits_ = bits_ << 6U | static_cast<unsigned>(digit);
                held_ += 6;
            } else if (rest_.front() == '=') {
                held_ = 0;
            } else if (!is_space(rest_.front())) {
                break;
            }
            if (held_ >= 8) {
                held_ -= 8;
                bytes.push_back(static_cast<char>(bits_ >> held_));
            }
        }
        return bytes;
    }

private:
    std::string_view rest_;
    bool is_base64_;
    unsigned bits_ = 0;
    unsigned held_ = 0;
};

VtkDocument::VtkDocument(std::string_view bytes, std::string source) : source_(std::move(source)) {
    // Raw bytes are no XML.
    const std::size_t end = bytes.find("<AppendedData");
    if (const std::size_t mark = bytes.find('_', end); mark != std::string_view::npos) {
        appends_base64_ = bytes.substr(end, mark - end).find("base64") != std::string_view::npos;
        appended_ = bytes.substr(mark + 1);
    }
    const std::string text = decode_text(std::string(bytes.substr(0, end))) + (end < bytes.size() ? "</VTKFile>" : "");
    if (const pugi::xml_parse_result parsed =
            xml_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
        !parsed) {
        const auto line =
            1 + std::count(text.begin(), text.begin() + std::min<Index>(parsed.offset, static_cast<Index>(text.size())),
                           '\n');
        throw InputError({source_, static_cast<int>(line), ""},
                         fmt::format("this is not valid XML ({}). The file may be cut short: save it again",
                                     lower_case(parsed.description())));
    }
    root_ = xml_.child("VTKFile");
    swaps_bytes_ = (std::string_view(root_.attribute("byte_order").value()) == "BigEndian") !=
                   (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
}

void VtkDocument::fail(const std::string& message) const { throw InputError({source_, 0, ""}, message); }

void VtkDocument::fail_in(const pugi::xml_node& node, const std::string& fault) const {
    const pugi::xml_attribute name = node.attribute("Name");
    fail(fmt::format("{} {}. Save the file again",
                     name.empty() ? std::string("a ") + node.name() : "the array " + in_quotes(name.value()), fault));
}

pugi::xml_node VtkDocument::body() const {
    const pugi::xml_node node = root_.child(type().c_str());
    if (node.empty()) {
        fail("this VTK file holds nothing of the type that it names. Save it again");
    }
    return node;
}

List<double> VtkDocument::parse(std::string_view text, const pugi::xml_node& node, Index count) const {
    List<double> values;
    for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
        const auto length = static_cast<std::size_t>(std::find_if(text.begin(), text.end(), is_space) - text.begin());
        const char* const end = text.data() + length;
        double& value = values.emplace_back();
        // What is out of range is a subnormal number, and stays 0.
        if (std::from_chars(text.data() + (text.front() == '+' ? 1 : 0), end, value).ptr != end) {
            fail_in(node, fmt::format("has {} as its value {}, which is no number",
                                      in_quotes(std::string(text.substr(0, length))), values.size()));
        }
        text.remove_prefix(length);
    }
    if (static_cast<Index>(values.size()) != count) {
        fail_in(node,
                fmt::format("has {}, and should have {}", counted(static_cast<double>(values.size()), "value"), count));
    }
    return values;
}

List<double> VtkDocument::numbers_in(const pugi::xml_node& node, const char* attribute, Index count) const {
    if (node.attribute(attribute).empty()) {
        fail_in(node, fmt::format("lacks its {}", attribute));
    }
    return parse(node.attribute(attribute).value(), node, count);
}

Index VtkDocument::count_in(const pugi::xml_node& node, const char* attribute, Index fallback) const {
    const double value =
        node.attribute(attribute).empty() ? static_cast<double>(fallback) : numbers_in(node, attribute, 1).front();
    if (!(value >= 0 && value < 1e15 && value == std::floor(value))) {
        fail_in(node, fmt::format("has {:g} as its {}", value, attribute));
    }
    return static_cast<Index>(value);
}

std::string VtkDocument::unpack(Bytes& bytes, const pugi::xml_node& array, std::size_t size) const {
    const auto expect = [&](bool holds) {
        if (!holds) {
            fail_in(array, "is damaged, cut short, or of another length than its mesh");
        }
    };
    const NumberType& header =
        *number_type(std::string_view(root_.attribute("header_type").value()) == "UInt64" ? "UInt64" : "UInt32");
    const auto take = [&](std::size_t count) {
        std::string taken = bytes.take(count);
        expect(taken.size() == count);
        return taken;
    };
    const auto next_size = [&] {
        return static_cast<std::size_t>(std::min(header.read(take(header.width).data(), swaps_bytes_), 1e18));
    };
    const std::string compressor = root_.attribute("compressor").value();
    if (compressor.empty()) {
        expect(next_size() == size);
        return take(size);
    }
    const std::size_t blocks = next_size();
    const std::size_t block_size = std::min(next_size(), size);
    next_size();
    expect(block_size > 0 && blocks == (size + block_size - 1) / block_size);
    std::vector<std::size_t> packed_sizes;
    while (packed_sizes.size() < blocks) {
        packed_sizes.push_back(next_size());
    }
    std::string unpacked;
    for (const std::size_t packed_size : packed_sizes) {
        const std::size_t done = unpacked.size();
        unpacked.resize(std::min(done + block_size, size));
        expect(unpack_block(compressor, take(packed_size), unpacked.data() + done, unpacked.size() - done));
    }
    return unpacked;
}

List<double> VtkDocument::numbers(const pugi::xml_node& array, double count) const {
    if (array.empty()) {
        fail("an array of the points or the cells is missing. Save the file again");
    }
    if (!(count >= 0 && count < INT32_MAX) || (count > 1000 && 32 * count > free_memory())) {
        fail_in(array, fmt::format("has {}, which is too many for this machine", counted(count, "value")));
    }
    const std::string_view format = array.attribute("format").value();
    if (format == "ascii") {
        return parse(array.text().get(), array, static_cast<Index>(count));
    }
    const NumberType* const type = number_type(array.attribute("type").value());
    if (type == nullptr) {
        fail_in(array,
                fmt::format("is of the type {}, which holds no numbers", in_quotes(array.attribute("type").value())));
    }
    const auto offset = std::min(static_cast<std::size_t>(count_in(array, "offset")), appended_.size());
    Bytes bytes =
        format == "appended" ? Bytes(appended_.substr(offset), appends_base64_) : Bytes(array.text().get(), true);
    const std::string raw = count > 0 ? unpack(bytes, array, static_cast<std::size_t>(count) * type->width) : "";
    List<double> values;
    values.reserve(static_cast<std::size_t>(count));
    for (std::size_t first = 0; first < raw.size(); first += type->width) {
        values.push_back(type->read(raw.data() + first, swaps_bytes_));
    }
    return values;
}

}  // namespace fluxmarch
