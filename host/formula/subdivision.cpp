#include "host/formula/subdivision.hpp"

#include <optional>
#include <utility>

namespace fluxmarch {
namespace {

// Some regions, or a piece of one.
struct Part {
    Block regions;
    std::optional<Piece> piece;
    // In each of its directions.
    Triple<int> halvings{};
    // For each function: about the most that quadrature is off, and about the least that its magnitude adds up to.
    std::vector<double> errors{};
    std::vector<double> integrals{};
    // How much a unit of length along each axis has to do with the errors.
    Point roughness{};
    double urgency = 0;
};

class Subdivider {
public:
    Subdivider(const RegionGrid& regions, const std::vector<Expression>& functions)
        : regions_(regions), functions_(functions) {}

    Subdivided run(double share) {
        const double effort = std::max((regions_.space_dimension == 3 ? 120 : 400) / share, 2000.0);
        const auto most_parts = static_cast<std::size_t>(effort) / std::min<std::size_t>(functions_.size(), 6);
        add_block({{}, regions_.counts});
        double error = weigh();
        for (; error > share && parts_.size() < most_parts; error = weigh()) {
            // Each round halves the parts that are nearly as bad as the worst.
            std::vector<Part> old = std::exchange(parts_, {});
            const double worst = std::max_element(old.begin(), old.end(), is_less_urgent)->urgency;
            std::size_t room = most_parts - old.size();
            for (Part& part : old) {
                if (room > 0 && part.urgency >= worst / 8) {
                    split(part);
                    --room;
                } else {
                    parts_.push_back(std::move(part));
                }
            }
        }
        Subdivided result{{}, totals_, error};
        for (const Part& part : parts_) {
            if (part.piece) {
                const Nodes nodes = part.piece->nodes(regions_.space_dimension);
                Nodes& all = result.nodes[number_in(regions_.counts, part.regions.begin)];
                all.insert(all.end(), nodes.begin(), nodes.end());
            }
        }
        return result;
    }

private:
    static bool is_less_urgent(const Part& a, const Part& b) { return a.urgency < b.urgency; }

    // Gives the sum of all errors, each over its function's total.
    double weigh() {
        totals_.assign(functions_.size(), 0);
        for (const Part& part : parts_) {
            std::transform(totals_.begin(), totals_.end(), part.integrals.begin(), totals_.begin(), std::plus<>());
        }
        double sum = 0;
        for (Part& part : parts_) {
            part.urgency = 0;
            for (std::size_t function = 0; function < totals_.size(); ++function) {
                part.urgency += part.errors[function] / std::max(totals_[function], 1e-150);
            }
            sum += part.urgency;
        }
        return sum;
    }

    RegionGrid::Extent extent_of(const Block& block) const {
        if (regions_.extent) {
            return regions_.extent(block);
        }
        const Index first = block.begin[0];
        RegionGrid::Extent extent{regions_.pieces(first).front().bounds(), {}, 0};
        for (Index region = first; region < block.end[0]; ++region) {
            for (const Piece& piece : regions_.pieces(region)) {
                const Domain own = piece.bounds();
                for (int axis = 0; axis < 3; ++axis) {
                    extent.bounds.place[axis] = hull(extent.bounds.place[axis], own.place[axis]);
                    extent.widths[axis] = std::max(extent.widths[axis], own.place[axis].width());
                }
                extent.measure += measure_of(piece.nodes(regions_.space_dimension));
            }
        }
        return extent;
    }

    // The error of the mean over regions of these widths.
    double error_of(const Expression& function, const RegionGrid::Extent& extent, Point& roughness) const {
        Point errors{};
        double spread = 0;
        for (int axis = 0; axis < 3; ++axis) {
            if (function.variables().has_axis(axis) && extent.widths[axis] > 0) {
                const Bounds bounds = bounds_of(function, extent.bounds, {static_cast<Op>(axis)});
                const double width = extent.widths[axis];
                spread = bounds.value.width();
                // A surface cuts a few regions in each line, and Gauss's rule misses under a quarter of a cut one.
                const double jump = bounds.jump / 4 * std::min(2 * width / extent.bounds.place[axis].width(), 1.0);
                // Where the midpoint rule is close, Gauss's is far closer.
                double bend = bounds.curvature.magnitude() * width * width / 24;
                bend *= bend < bounds.value.magnitude() / 4 ? std::pow(4 * bend / bounds.value.magnitude(), 2) : 1;
                errors[axis] = std::min({jump + std::min(bounds.slope.magnitude() * width / 4, bend), spread, 1e100});
            }
        }
        const double sum = errors[0] + errors[1] + errors[2];
        for (int axis = 0; axis < 3; ++axis) {
            roughness[axis] += errors[axis] > 0 ? errors[axis] / sum / extent.widths[axis] : 0;
        }
        return std::min(sum, spread);
    }

    void add(Part part, const RegionGrid::Extent& extent) {
        // Round-off makes a piece straddle a jump that lies on its face, however thin it is.
        const int halvings = part.halvings[0] + part.halvings[1] + part.halvings[2];
        const int most_halvings = part.piece ? 30 * part.piece->dimension : 1;
        for (const Expression& function : functions_) {
            const auto size_at = [&](double share) {
                const Triple<Interval>& place = extent.bounds.place;
                const double value =
                    function({{{place[0].at(share), place[1].at(1 - share * share), place[2].at(share)}}});
                return std::isfinite(value) ? std::abs(value) : 0;
            };
            const double error = halvings < most_halvings ? error_of(function, extent, part.roughness) : 0;
            part.errors.push_back(extent.measure * error);
            part.integrals.push_back(extent.measure * std::min(size_at(0.3819), size_at(0.7236)));
        }
        parts_.push_back(std::move(part));
    }

    void add_block(const Block& block) { add({block, {}}, extent_of(block)); }

    void add_piece(const Block& region, const Piece& piece, const Triple<int>& halvings) {
        const Domain bounds = piece.bounds();
        add({region, piece, halvings}, {bounds,
                                        {{bounds.place[0].width(), bounds.place[1].width(), bounds.place[2].width()}},
                                        measure_of(piece.nodes(regions_.space_dimension))});
    }

    void split(const Part& part) {
        const Block& block = part.regions;
        if (block.cell_count() > 1) {
            const auto score = [&](int axis) {
                return static_cast<double>(block.extent()[axis] - 1) * (part.roughness[axis] > 0 ? 1 : 1e-20);
            };
            const int axis = score(0) >= std::max(score(1), score(2)) ? 0 : (score(1) >= score(2) ? 1 : 2);
            const Index middle = block.begin[axis] + block.extent()[axis] / 2;
            add_block(block.cut(axis, block.begin[axis], middle));
            add_block(block.cut(axis, middle, block.end[axis]));
        } else if (!part.piece) {
            for (const Piece& piece : regions_.pieces(number_in(regions_.counts, block.begin))) {
                add_piece(block, piece, {});
            }
        } else {
            // A jump that crosses the piece makes all directions equally rough, and they take turns.
            const auto score = [&](int direction) {
                return dot(part.piece->extent(direction), part.roughness) * std::pow(0.7, part.halvings[direction]);
            };
            int roughest = 0;
            for (int direction = 1; direction < part.piece->dimension; ++direction) {
                roughest = score(direction) > score(roughest) ? direction : roughest;
            }
            Triple<int> halvings = part.halvings;
            ++halvings[roughest];
            add_piece(block, part.piece->half(roughest, 0), halvings);
            add_piece(block, part.piece->half(roughest, 1), halvings);
        }
    }

    const RegionGrid& regions_;
    const std::vector<Expression>& functions_;
    std::vector<Part> parts_;
    std::vector<double> totals_;
};

}  // namespace

Subdivided subdivide(const RegionGrid& regions, const std::vector<Expression>& functions, double share) {
    return functions.empty() || product(regions.counts) == 0 ? Subdivided{} : Subdivider(regions, functions).run(share);
}

}  // namespace fluxmarch
