// SU2's native text format. It numbers points from 0, and shapes as VTK does.
#include <fmt/format.h>

#include "host/mesh/readers.hpp"
#include "host/mesh/scanner.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

// The places of the corners among the points of an element of higher order, which lie row by row, and their count.
std::pair<std::vector<Index>, Index> corners_of_order(Shape shape, Index order) {
    const Index row = order + 1;
    const Index square = row * row;
    const Index triangle = row * (row + 1) / 2;
    const Index tetrahedron = triangle * (row + 2) / 3;
    const Index pyramid = triangle * (2 * row + 1) / 3;
    switch (shape) {
    case Shape::line:
        return {{0, order}, row};
    case Shape::triangle:
        return {{0, order, triangle - 1}, triangle};
    case Shape::quadrilateral:
        return {{0, order, square - 1, order * row}, square};
    case Shape::tetrahedron:
        return {{0, order, triangle - 1, tetrahedron - 1}, tetrahedron};
    case Shape::pyramid:
        return {{0, order, square - 1, order * row, pyramid - 1}, pyramid};
    case Shape::prism:
        return {{0, order, triangle - 1, order * triangle, order * triangle + order, row * triangle - 1},
                row * triangle};
    default:
        const Index top = order * square;
        return {{0, order, square - 1, order * row, top, top + order, top + square - 1, top + order * row},
                row * square};
    }
}

class Su2Reader {
public:
    Su2Reader(std::string_view bytes, const std::string& source) : in_(bytes, source) { result_.source = source; }

    Elements read(Index zone) {
        Index markers = 0;
        Index zones = 1;
        while (!in_.at_end()) {
            if (take_key("NZONE")) {
                zones = std::max<Index>(in_.integer(), 1);
                go_to_zone(zone, zones);
            } else if (result_.dimension != 0 && zones > 1 && (take_key("IZONE") || take_key("NDIME"))) {
                break;
            } else if (take_key("NDIME")) {
                read_dimension();
            } else if (take_key("NELEM")) {
                read_shapes(result_.cells, result_.dimension);
            } else if (take_key("NPOIN")) {
                read_points();
            } else if (take_key("NMARK")) {
                markers = in_.count();
            } else if (take_key("MARKER_TAG") || take_key("MARKERTAG")) {
                const std::string_view tag = in_.line();
                result_.groups.push_back({std::string(unquoted(tag.substr(0, tag.find(" %")))), "", {}});
                if (are_alike(result_.groups.back().name, "SEND_RECEIVE")) {
                    in_.fail(
                        "the marker SEND_RECEIVE lists halo points, so this is one part of a partitioned mesh, or has "
                        "the halo cells of old periodic sides. Give the whole mesh as it was before SU2 added those");
                }
            } else if (!result_.groups.empty() && (take_key("MARKER_ELEMS") || take_key("MARKERELEMS"))) {
                read_shapes(result_.groups.back().faces, result_.dimension - 1);
                --markers;
            } else {
                in_.line();
            }
        }
        if (zone > zones) {
            go_to_zone(zone, zones);
        }
        if (markers > 0 || result_.vertices.empty()) {
            in_.fail_at_end();
        }
        if (highest_point_ >= result_.vertices.count()) {
            highest_place_.fail(fmt::format(
                "this element uses point {}, but NPOIN lists only 0 to {}. Add the point, or save the mesh again",
                highest_point_, result_.vertices.count() - 1));
        }
        return std::move(result_);
    }

private:
    bool take_key(std::string_view key) {
        const bool is_next = in_.take(key);
        if (is_next && !in_.take("=")) {
            in_.fail(fmt::format("{0} lacks its equals sign. Write {0}=", key));
        }
        return is_next;
    }

    // Each zone has its own NDIME.
    void go_to_zone(Index zone, Index zones) {
        if (zone > zones) {
            in_.fail(fmt::format("the file has {}, and so no zone {}. Choose one from 1 on",
                                 counted(static_cast<double>(zones), "zone"), zone));
        }
        if (zone == 0 && zones > 1) {
            in_.fail(fmt::format(
                "the file has {} zones. Choose one with mesh.zone = 1, or for `fluxmarch mesh` with --zone 1", zones));
        }
        for (Index seen = 0; zones > 1; in_.line()) {
            if (in_.at_end()) {
                in_.fail_at_end();
            }
            if (Scanner ahead = in_; ahead.take("NDIME") && ++seen == zone) {
                return;
            }
        }
    }

    void read_dimension() {
        const Index dimension = in_.integer();
        if ((dimension != 2 && dimension != 3) || result_.dimension != 0) {
            in_.fail("NDIME must be 2 or 3, and stand once. Save the mesh again");
        }
        result_.dimension = static_cast<int>(dimension);
    }

    // Lines may end in an index, and be followed by comments.
    template <class Read>
    void for_each_line(const Read& read_line) {
        if (result_.dimension == 0) {
            in_.fail("no NDIME comes before this. Add a line such as NDIME= 2");
        }
        for (Index left = in_.count(); left > 0; --left) {
            do {
                in_.line();
            } while (in_.take("%"));
            read_line();
        }
        Scanner ahead = in_;
        do {
            ahead.line();
        } while (ahead.take("%"));
        if (!ahead.at_end() && read_number(ahead.word())) {
            ahead.fail(
                "this line is one more than the count above its list says. Mend the count, or save the mesh again");
        }
    }

    void read_points() {
        for_each_line([&] {
            result_.vertices.push_back({{in_.real(), in_.real(), result_.dimension == 3 ? in_.real() : 0}});
        });
    }

    Shape shape_of(Index type, int dimension) const {
        for (const Shape shape : {Shape::line, Shape::triangle, Shape::quadrilateral, Shape::tetrahedron,
                                  Shape::pyramid, Shape::prism, Shape::hexahedron}) {
            if (facts_of(shape).vtk_type == type % 100 && facts_of(shape).dimension == dimension) {
                return shape;
            }
        }
        in_.fail(fmt::format("{} is no type of {}-D element. Check NDIME and the count above, or save the mesh again",
                             type, dimension));
    }

    Id read_point_of(Shape shape, Index points) {
        const Index point = in_.line_has_more() || in_.at_end() ? in_.integer() : -1;
        if (point < 0) {
            in_.fail(
                fmt::format("a {} needs {} points, numbered from 0. Mend the element", facts_of(shape).name, points));
        }
        if (point > highest_point_) {
            highest_point_ = point;
            highest_place_ = in_;
        }
        return static_cast<Id>(point);
    }

    // A type's hundreds give its order less 1, and its ten thousands that of a solution.
    void read_shapes(Shapes& shapes, int dimension) {
        List<Id> points;
        for_each_line([&] {
            const Index type = in_.integer();
            const Shape shape = shape_of(type, dimension);
            const Index order = type % 10'000 / 100 + 1;
            const auto [places, count] = order > 1 ? corners_of_order(shape, order)
                                                   : std::pair(std::vector<Index>{}, Index{facts_of(shape).corners});
            for (points.clear(); points.count() < count;) {
                points.push_back(read_point_of(shape, count));
            }
            Array<Id, 8> corners{};
            for (int corner = 0; corner < facts_of(shape).corners; ++corner) {
                corners[corner] = points[order > 1 ? places.data()[corner] : corner];
            }
            shapes.add(shape, {corners.items, facts_of(shape).corners});
            if (order > 1) {
                result_.warnings = {warning_of_curved_cells};
            }
        });
    }

    Scanner in_;
    Elements result_;
    // Points may come after the elements that use them.
    Index highest_point_ = -1;
    Scanner highest_place_ = in_;
};

}  // namespace

Elements read_su2(std::string_view bytes, const std::string& source, Index zone) {
    return Su2Reader(bytes, source).read(zone);
}

}  // namespace fluxmarch
