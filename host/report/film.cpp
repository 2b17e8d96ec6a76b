#include "host/report/film.hpp"

#include "host/march/field_blocks.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

constexpr double most_takes = 52;
constexpr double fewest_takes = 4;
constexpr Index most_points = 2000;

// With the copy that a checkpoint makes. A profile has two coordinates, and may have an exact one beside it.
double bytes_of_a_take(const Case& description) {
    const auto cells = static_cast<double>(description.cell_count());
    const double values = description.box.dimension > 1 ? std::min(cells, pixel_count(description))
                                                        : 4 * std::min<double>(cells, most_points);
    return 2 * sizeof(double) * values * static_cast<double>(description.fields.size());
}

}  // namespace

Film::Film(const Case& description)
    : case_(description),
      slices_(description.box.dimension > 1 ? slices_of(description) : Slices{}),
      room_(static_cast<std::size_t>(
          std::clamp(free_memory() / 2 / bytes_of_a_take(description), fewest_takes, most_takes))) {}

double Film::bytes(const Case& description) {
    constexpr double bytes_to_place_a_pixel = 50;
    const double pixels = description.box.dimension > 1 ? pixel_count(description) : 0;
    return fewest_takes * bytes_of_a_take(description) + bytes_to_place_a_pixel * pixels;
}

void Film::add_frame(Marcher& marcher, double time) {
    // The take before was kept only in case it was the last.
    if (frames_seen_ > 0 && (frames_seen_ - 1) % stride_ != 0) {
        takes_.pop_back();
    }
    // Of an even count, the last take is off the doubled stride.
    if (takes_.size() >= room_ && takes_.size() % 2 == 0) {
        thin();
        takes_.pop_back();
        stride_ *= 2;
    }
    ++frames_seen_;
    Take& take = takes_.emplace_back(Take{time, {}});
    for (std::size_t field = 0; field < case_.fields.size(); ++field) {
        take.fields.push_back(
            {profile_of([&](Index first, Index count) { return read_cells(marcher, field, first, count); }),
             {},
             pixels_of(marcher, static_cast<int>(field))});
        if (const Reader exact = case_.box.dimension == 1 ? exact_reader(marcher, field, time) : Reader{}) {
            take.fields.back().exact_profile = profile_of(exact);
        }
    }
}

void Film::add_errors(Marcher& marcher) {
    for (std::size_t field = 0; field < case_.fields.size() && !takes_.empty(); ++field) {
        const Reader exact = exact_reader(marcher, field, takes_.back().time);
        if (!exact) {
            errors_.clear();
            return;
        }
        const auto less = [](std::vector<double> values, const std::vector<double>& others) {
            std::transform(values.begin(), values.end(), others.begin(), values.begin(), std::minus<>());
            return values;
        };
        errors_.push_back(
            {profile_of([&](Index first, Index count) {
                 return less(read_cells(marcher, field, first, count), exact(first, count));
             }),
             {},
             less(pixels_of(marcher, static_cast<int>(field)), pixels_of(marcher, Marcher::exact_sample))});
    }
}

void Film::keep(Archive& archive) {
    const auto keep_points = [&](const std::string& name, std::vector<Pair>& points) {
        archive.list(name, points, [&, x = name + "/x", y = name + "/y"](Pair& point) {
            archive(x, point.x);
            archive(y, point.y);
        });
    };
    archive("film/frames_seen", frames_seen_);
    archive("film/stride", stride_);
    archive.list("film/takes", takes_, [&](Take& take) {
        archive("film/takes/time", take.time);
        take.fields.resize(case_.fields.size());
        for (Shot& shot : take.fields) {
            keep_points("film/profile", shot.profile);
            keep_points("film/exact_profile", shot.exact_profile);
            archive("film/values", shot.values);
        }
    });
}

void Film::thin() {
    std::vector<Take> kept;
    for (std::size_t take = 0; take < takes_.size(); ++take) {
        if (take % 2 == 0 || take + 1 == takes_.size()) {
            kept.push_back(std::move(takes_[take]));
        }
    }
    takes_ = std::move(kept);
}

Film::Reader Film::exact_reader(Marcher& marcher, std::size_t field, double time) const {
    if (case_.exact.empty()) {
        return {};
    }
    marcher.sample_exact(static_cast<int>(field), time);
    if (marcher.take_fault()) {
        return {};
    }
    return [&marcher](Index first, Index count) {
        std::vector<double> values(static_cast<std::size_t>(count));
        marcher.read_exact(first, count, values.data());
        return values;
    };
}

std::vector<double> Film::pixels_of(Marcher& marcher, int field) const {
    std::vector<double> values(slices_.cells.size());
    marcher.pick(field, slices_.cells, values.data());
    return values;
}

// Of many cells it keeps the lowest and the highest in each stretch, so that no wiggle is lost.
std::vector<Pair> Film::profile_of(const Reader& read) const {
    if (case_.box.dimension > 1) {
        return {};
    }
    const bool keeps_all = case_.cell_count() <= most_points;
    const Box& box = case_.box;
    std::vector<Pair> points(static_cast<std::size_t>(std::min(case_.cell_count(), most_points)), {NAN, NAN});
    for_each_block(case_.cell_count(), [&](Index cell, Index count) {
        for (const double value : read(cell, count)) {
            const Pair point{case_.centre(cell)[0], value};
            const double share = std::clamp((point.x - box.lower[0]) / (box.upper[0] - box.lower[0]), 0.0, 1 - 1e-9);
            Pair* const kept = points.data() + (keeps_all ? cell : 2 * static_cast<Index>(share * most_points / 2));
            kept[0] = kept[0].y <= value ? kept[0] : point;
            if (!keeps_all) {
                kept[1] = kept[1].y >= value ? kept[1] : point;
            }
            ++cell;
        }
    });
    points.erase(std::remove_if(points.begin(), points.end(), [](const Pair& point) { return std::isnan(point.x); }),
                 points.end());
    std::sort(points.begin(), points.end(), [](const Pair& a, const Pair& b) { return a.x < b.x; });
    return points;
}

}  // namespace fluxmarch
