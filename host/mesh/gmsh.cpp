// Gmsh's MSH format, versions 2.2, 4.0 and 4.1, as text or binary.
#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "host/mesh/gmsh_partitions.hpp"
#include "host/mesh/gmsh_types.hpp"
#include "host/mesh/node_tags.hpp"
#include "host/mesh/readers.hpp"
#include "host/mesh/scanner.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

// Entities and physical groups are numbered apart in each dimension.
using Tag = std::pair<Index, Index>;

class GmshReader {
public:
    GmshReader(std::string_view bytes, const std::string& source) : in_(bytes, source) { result_.source = source; }

    Elements read() {
        while (!in_.at_end()) {
            const std::string_view line = in_.line();
            if (line.size() > 1 && line[0] == '$' && lower_case(line.substr(0, 4)) != "$end") {
                read_section(std::string(line.substr(1)));
            }
        }
        return finish();
    }

private:
    enum class Version { unknown, v2, v40, v41 };

    void read_section(const std::string& name) {
        const std::map<std::string, void (GmshReader::*)()> readers{
            {"MeshFormat", &GmshReader::read_format}, {"PhysicalNames", &GmshReader::read_names},
            {"Entities", &GmshReader::read_entities}, {"PartitionedEntities", &GmshReader::read_partitions},
            {"Nodes", &GmshReader::read_nodes},       {"ParametricNodes", &GmshReader::read_parametric_nodes},
            {"Elements", &GmshReader::read_elements}, {"Periodic", &GmshReader::read_links}};
        const auto reader = std::find_if(readers.begin(), readers.end(),
                                         [&](const auto& entry) { return are_alike(entry.first, name); });
        if (reader == readers.end()) {
            if (!in_.skip_past("$End" + name)) {
                in_.fail_at_end();
            }
            return;
        }
        if (version_ == Version::unknown && reader->first != "MeshFormat") {
            in_.fail("no $MeshFormat comes before this section. Save the mesh again with Gmsh");
        }
        in_.set_binary(is_binary_ && reader->first != "PhysicalNames" && version_ != Version::v2);
        (this->*reader->second)();
        in_.set_binary(false);
        if (!in_.take("$End" + name)) {
            in_.word();
            in_.fail(fmt::format("$End{} should stand here. Check the section's counts, or save the mesh again", name));
        }
    }

    void read_format() {
        in_.set_binary(false);
        const double version = in_.real();
        is_binary_ = in_.integer() != 0;
        const Index data_size = in_.integer();
        version_ = version >= 2 && version < 3 ? Version::v2 : (version == 4 ? Version::v40 : Version::v41);
        if ((version_ == Version::v41 && version != 4.1) || (is_binary_ && data_size != 4 && data_size != 8)) {
            in_.fail(
                fmt::format("this is version {} of the format, with numbers of {} bytes. Save the mesh as 4.1 or 2.2",
                            version, data_size));
        }
        size_width_ = version_ == Version::v41 && data_size == 4 ? 4 : 8;
        tag_width_ = version_ == Version::v41 ? size_width_ : 4;
        if (is_binary_) {
            in_.line();
            in_.read_byte_order();
        }
    }

    void read_names() {
        for (Index left = in_.count(); left > 0; --left) {
            const Tag group{in_.integer(), in_.integer()};
            names_[group] = as_utf8(unquoted(in_.line()));
        }
    }

    std::vector<Index> read_list() {
        std::vector<Index> list;
        for (Index left = in_.count(size_width_); left > 0; --left) {
            list.push_back(in_.integer());
        }
        return list;
    }

    void read_entities() { read_entities_of(false); }

    void read_partitions() {
        partitions_.declare(in_.integer(size_width_));
        for (Index left = 2 * in_.count(size_width_); left > 0; --left) {
            in_.integer();
        }
        read_entities_of(true);
    }

    void read_entities_of(bool partitions) {
        const Array<Index, 4> counts{
            {in_.count(size_width_), in_.count(size_width_), in_.count(size_width_), in_.count(size_width_)}};
        for (int dimension = 0; dimension < 4; ++dimension) {
            for (Index left = counts[dimension]; left > 0; --left) {
                const Index tag = in_.integer();
                const Index parent_dimension = partitions ? in_.integer() : dimension;
                std::vector<Index> its_partitions;
                if (partitions) {
                    in_.integer();
                    its_partitions = read_list();
                }
                in_.point();
                if (dimension > 0 || version_ == Version::v40) {
                    in_.point();
                }
                // A seam between partitions carries the groups of what it cuts.
                const std::vector<Index> groups = read_list();
                groups_of_entities_[{dimension, tag}] = parent_dimension == dimension ? groups : std::vector<Index>{};
                partitions_.add_entity(dimension, tag, its_partitions, !groups.empty());
                if (dimension > 0) {
                    read_list();
                }
            }
        }
    }

    // The count that opens a section of version 2 is text, even where the rest is not.
    Index read_opening_count() {
        const Index count = in_.count();
        in_.line();
        in_.set_binary(is_binary_);
        return count;
    }

    struct Block {
        Index dimension;
        Index entity;
        // The type of its elements, or whether its nodes have parametric coordinates.
        Index kind;
        Index count;
    };

    template <class Read>
    void for_each_block(const Read& read_block) {
        const Index blocks = in_.count(size_width_);
        for (int skipped = version_ == Version::v41 ? 3 : 1; skipped > 0; --skipped) {
            in_.integer(size_width_);
        }
        for (Index left = blocks; left > 0; --left) {
            Block block{in_.integer(), in_.integer(), in_.integer(), in_.count(size_width_)};
            if (version_ == Version::v40) {
                std::swap(block.dimension, block.entity);
            }
            read_block(block);
        }
    }

    void read_node_block(const Block& block) {
        for (Index node = 0; node < block.count && version_ == Version::v41; ++node) {
            node_tags_.add(in_.integer(tag_width_));
        }
        for (Index node = 0; node < block.count; ++node) {
            if (version_ != Version::v41) {
                node_tags_.add(in_.integer());
            }
            result_.vertices.push_back(in_.point());
            for (Index left = block.kind != 0 ? block.dimension : 0; left > 0; --left) {
                in_.real();
            }
        }
    }

    void read_nodes() {
        if (version_ == Version::v2) {
            read_node_block({0, 0, 0, read_opening_count()});
        } else {
            for_each_block([&](const Block& block) { read_node_block(block); });
        }
        index_nodes();
    }

    // Of version 2. Only nodes on curves and surfaces have parameters.
    void read_parametric_nodes() {
        for (Index left = read_opening_count(); left > 0; --left) {
            read_node_block({0, 0, 0, 1});
            const Index dimension = in_.integer();
            in_.integer();
            for (Index parameter = 0; parameter < dimension && dimension < 3; ++parameter) {
                in_.real();
            }
        }
        index_nodes();
    }

    void index_nodes() {
        if (const std::optional<Index> tag = node_tags_.index(result_.vertices)) {
            in_.fail(fmt::format("this section puts node {} in two places. Give each node its own number", *tag));
        }
    }

    GmshType type_of(Index number) const {
        const auto found = gmsh_types().find(number);
        if (found == gmsh_types().end()) {
            in_.fail(fmt::format(
                "elements of type {} are not known. Save the mesh with order 1 to 5, and without polygons", number));
        }
        return found->second;
    }

    void read_element(Index number, const GmshType& type, const std::vector<Index>& groups) {
        const ShapeFacts& facts = facts_of(type.shape);
        Array<Id, 8> corners{};
        for (int node = 0; node < type.nodes; ++node) {
            const Index tag = in_.integer(tag_width_);
            if (node < facts.corners && (corners[node] = node_tags_.vertex_of(tag)) == no_id) {
                in_.fail(fmt::format(
                    "element {} uses node {}, which $Nodes does not list. Add the node, or save the mesh again", number,
                    tag));
            }
        }
        Layer& layer = layers_[facts.dimension];
        layer.is_curved = layer.is_curved || type.nodes > facts.corners;
        for (const Index group : groups) {
            // The sign of a group only turns its elements over.
            if (group != 0) {
                layer.members.emplace_back(std::abs(std::max(group, -INT64_MAX)), layer.shapes.count());
            }
        }
        layer.shapes.add(type.shape, {corners.items, facts.corners});
        layer.numbers.push_back(number);
    }

    void read_version_2_elements() {
        std::vector<Index> group(1);
        // The tags are the group, the entity, the number of partitions, its own, and those where it is a ghost.
        const auto read_one = [&](Index number, const GmshType& type, Index tags) {
            group[0] = tags > 0 ? in_.integer() : 0;
            Index partition = 0;
            for (Index tag = 1; tag < tags; ++tag) {
                const Index value = in_.integer();
                partition = tag == 3 ? value : partition;
            }
            partitions_.add_element(facts_of(type.shape).dimension, partition);
            read_element(number, type, group);
        };
        for (Index left = read_opening_count(); left > 0;) {
            const Index number = is_binary_ ? 0 : in_.integer();
            const GmshType type = type_of(in_.integer());
            const Index alike = is_binary_ ? in_.count() : 1;
            const Index tags = in_.count();
            for (Index element = 0; element < alike; ++element, --left) {
                read_one(is_binary_ ? in_.integer() : number, type, tags);
            }
        }
    }

    void read_elements() {
        if (version_ == Version::v2) {
            read_version_2_elements();
            return;
        }
        for_each_block([&](const Block& block) {
            const GmshType type = type_of(block.kind);
            const std::vector<Index>& groups = groups_of_entities_[{block.dimension, block.entity}];
            if (block.count > 0) {
                partitions_.add_block(static_cast<int>(block.dimension), block.entity);
            }
            for (Index element = 0; element < block.count; ++element) {
                read_element(in_.integer(tag_width_), type, groups);
            }
        });
    }

    // The file's matrix takes the second of each pair to the first.
    Matrix<double> read_turn() {
        Matrix<double> turn{};
        for (int entry = 0; entry < 16; ++entry) {
            const double value = in_.real();
            if (entry < 12 && entry % 4 < 3) {
                turn[entry % 4][entry / 4] = value;
            }
        }
        return turn;
    }

    void read_links() {
        const bool is_binary_40 = is_binary_ && version_ == Version::v40;
        for (Index left = in_.count(tag_width_); left > 0; --left) {
            Link link;
            link.dimension = static_cast<int>(in_.integer() & 3);
            in_.integer();
            in_.integer();
            Index pairs = is_binary_40 ? in_.integer(8) : -1;
            if (version_ == Version::v41 ? in_.count(size_width_) > 0
                                         : (is_binary_40 ? pairs < 0 : in_.take("Affine"))) {
                link.turn = read_turn();
            }
            for (pairs = pairs < 0 ? in_.count(size_width_) : pairs; pairs > 0; --pairs) {
                const std::pair<Id, Id> pair{node_tags_.vertex_of(in_.integer(tag_width_)),
                                             node_tags_.vertex_of(in_.integer(tag_width_))};
                if (pair.first != no_id && pair.second != no_id) {
                    link.pairs.push_back(pair);
                }
            }
            result_.links.push_back(std::move(link));
        }
    }

    Elements finish() {
        int& dimension = result_.dimension;
        for (dimension = 3; dimension > 1 && layers_[dimension].numbers.empty();) {
            --dimension;
        }
        partitions_.review(result_, node_tags_.has_gaps());
        result_.cells = std::move(layers_[dimension].shapes);
        result_.numbers = std::move(layers_[dimension].numbers);
        if (layers_[dimension].is_curved) {
            result_.warnings.emplace_back(warning_of_curved_cells);
        }
        const Layer& faces = layers_[dimension - 1];
        std::map<Index, Shapes> groups;
        for (const auto& [group, face] : faces.members) {
            groups[group].add(faces.shapes.kinds[face], faces.shapes[face]);
        }
        for (auto& [group, members] : groups) {
            result_.groups.push_back({name_of({dimension - 1, group}), std::to_string(group), std::move(members)});
        }
        std::map<Index, List<Id>> regions;
        for (const auto& [group, cell] : layers_[dimension].members) {
            regions[group].push_back(cell);
        }
        for (auto& [group, cells] : regions) {
            result_.regions.push_back({name_of({dimension, group}), std::to_string(group), std::move(cells)});
        }
        return std::move(result_);
    }

    std::string name_of(const Tag& group) {
        return names_[group].empty() ? std::to_string(group.second) : names_[group];
    }

    // The elements of one dimension.
    struct Layer {
        Shapes shapes;
        List<Index> numbers;
        List<std::pair<Index, Id>> members;
        bool is_curved = false;
    };

    Scanner in_;
    Version version_ = Version::unknown;
    bool is_binary_ = false;
    int size_width_ = 8;
    int tag_width_ = 4;
    std::map<Tag, std::string> names_;
    std::map<Tag, std::vector<Index>> groups_of_entities_;
    NodeTags node_tags_;
    GmshPartitions partitions_;
    Array<Layer, 4> layers_;
    Elements result_;
};

}  // namespace

Elements read_gmsh(std::string_view bytes, const std::string& source) { return GmshReader(bytes, source).read(); }

}  // namespace fluxmarch
