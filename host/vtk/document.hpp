#pragma once

#include <string>
#include <string_view>

#include <pugixml.hpp>

#include "kernels/model/list.hpp"

// The XML of a VTK file, and the numbers of its arrays in any encoding. Every function throws InputError.

namespace fluxmarch {

class VtkDocument {
public:
    // The bytes must outlive it.
    VtkDocument(std::string_view bytes, std::string source);

    const std::string& source() const { return source_; }
    std::string type() const { return root_.attribute("type").value(); }
    // The element that is named after the type.
    pugi::xml_node body() const;

    List<double> numbers(const pugi::xml_node& array, double count) const;
    List<double> numbers_in(const pugi::xml_node& node, const char* attribute, Index count) const;
    // A whole number of 0 or more.
    Index count_in(const pugi::xml_node& node, const char* attribute, Index fallback = 0) const;

    [[noreturn]] void fail(const std::string& message) const;
    [[noreturn]] void fail_in(const pugi::xml_node& node, const std::string& fault) const;

private:
    class Bytes;

    List<double> parse(std::string_view text, const pugi::xml_node& node, Index count) const;
    std::string unpack(Bytes& bytes, const pugi::xml_node& array, std::size_t size) const;

    std::string source_;
    pugi::xml_document xml_;
    pugi::xml_node root_;
    std::string_view appended_;
    bool appends_base64_ = false;
    bool swaps_bytes_ = false;
};

}  // namespace fluxmarch
