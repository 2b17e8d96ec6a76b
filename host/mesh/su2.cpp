// SU2's native text format. It numbers points from 0, and shapes as VTK does.
#include <fmt/format.h>

#include "host/mesh/readers.hpp"
#include "host/mesh/scanner.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

class Su2Reader {
public:
    Su2Reader(std::string_view bytes, const std::string& source) : in_(bytes, source) { result_.source = source; }

    Elements read() {
        Index markers = 0;
        while (!in_.at_end()) {
            if (take_key("NZONE") && in_.integer() > 1) {
                in_.fail("the file has several zones. Save the one to solve on in a file of its own");
            } else if (take_key("NDIME")) {
                read_dimension();
            } else if (take_key("NELEM")) {
                read_shapes(result_.cells, result_.dimension);
            } else if (take_key("NPOIN")) {
                read_points();
            } else if (take_key("NMARK")) {
                markers = in_.count();
            } else if (take_key("MARKER_TAG")) {
                const std::string_view tag = in_.line();
                result_.groups.push_back({std::string(unquoted(tag.substr(0, tag.find(" %")))), "", {}});
            } else if (!result_.groups.empty() && take_key("MARKER_ELEMS")) {
                read_shapes(result_.groups.back().faces, result_.dimension - 1);
                --markers;
            } else {
                in_.line();
            }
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
            if (facts_of(shape).vtk_type == type && facts_of(shape).dimension == dimension) {
                return shape;
            }
        }
        in_.fail(fmt::format("{} is no type of {}-D element. Check NDIME and the count above, or save the mesh again",
                             type, dimension));
    }

    void read_shapes(Shapes& shapes, int dimension) {
        for_each_line([&] {
            const Shape shape = shape_of(in_.integer(), dimension);
            Array<Id, 8> corners{};
            for (int corner = 0; corner < facts_of(shape).corners; ++corner) {
                const bool has_more = in_.line_has_more();
                const Index point = has_more || in_.at_end() ? in_.integer() : -1;
                if (point < 0) {
                    in_.fail(fmt::format("a {} needs {} points, numbered from 0. Mend the element",
                                         facts_of(shape).name, facts_of(shape).corners));
                }
                if (point > highest_point_) {
                    highest_point_ = point;
                    highest_place_ = in_;
                }
                corners[corner] = static_cast<Id>(point);
            }
            shapes.add(shape, {corners.items, facts_of(shape).corners});
        });
    }

    Scanner in_;
    Elements result_;
    // Points may come after the elements that use them.
    Index highest_point_ = -1;
    Scanner highest_place_ = in_;
};

}  // namespace

Elements read_su2(std::string_view bytes, const std::string& source) { return Su2Reader(bytes, source).read(); }

}  // namespace fluxmarch
