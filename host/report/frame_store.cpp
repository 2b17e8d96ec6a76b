#include "host/report/frame_store.hpp"

#include "host/problem/field_blocks.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

constexpr double most_takes = 52;
constexpr double fewest_takes = 4;
constexpr Index most_points = 2000;

std::vector<double> read_sample(Marcher& marcher, Index first, Index count) {
    std::vector<double> values(static_cast<std::size_t>(count));
    marcher.read_exact(first, count, values.data());
    return values;
}

// With the copy that a checkpoint makes. A profile has two coordinates, and may have an exact one beside it.
double bytes_of_a_take(const Case& description) {
    const auto cells = static_cast<double>(description.cell_count());
    const double values = description.box.dimension > 1 ? std::min(cells, pixel_count(description))
                                                        : 4 * std::min<double>(cells, most_points);
    return 2 * sizeof(double) * values * static_cast<double>(description.fields.size());
}

}  // namespace

FrameStore::FrameStore(const Case& description)
    : case_(description),
      slices_(description.box.dimension > 1 ? slices_of(description) : Slices{}),
      room_(static_cast<std::size_t>(
          std::clamp(free_memory() / 2 / bytes_of_a_take(description), fewest_takes, most_takes))) {}

double FrameStore::bytes(const Case& description) {
    constexpr double bytes_to_place_a_pixel = 50;
    const double pixels = description.box.dimension > 1 ? pixel_count(description) : 0;
    return fewest_takes * bytes_of_a_take(description) + bytes_to_place_a_pixel * pixels;
}

void FrameStore::add_frame(Marcher& marcher, double time) {
    // The take before was kept only in case it was the last.
    if (frames_seen_ > 0 && (frames_seen_ - 1) % stride_ != 0) {
        frames_.pop_back();
    }
    // Of an even count, the last take is off the doubled stride.
    if (frames_.size() >= room_ && frames_.size() % 2 == 0) {
        thin();
        frames_.pop_back();
        stride_ *= 2;
    }
    ++frames_seen_;
    SampledFrame& frame = frames_.emplace_back(SampledFrame{time, {}});
    for (std::size_t field = 0; field < case_.fields.size(); ++field) {
        frame.fields.push_back(
            {profile_of([&](Index first, Index count) { return read_cells(marcher, field, first, count); }),
             {},
             pixels_of(marcher, static_cast<int>(field))});
        if (const Reader exact = case_.box.dimension == 1 ? exact_reader(marcher, field, time) : Reader{}) {
            frame.fields.back().exact_profile = profile_of(exact);
        }
    }
}

void FrameStore::add_errors(Marcher& marcher) {
    for (std::size_t field = 0; field < case_.fields.size() && !frames_.empty(); ++field) {
        const Reader exact = exact_reader(marcher, field, frames_.back().time);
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

void FrameStore::add_own_steps(Marcher& marcher, const LimitingCell& limit) {
    const auto ratios_of = [&](std::vector<double> rates) {
        // Five digits keep round-off out of the picture of an even mesh.
        for (double& rate : rates) {
            rate = rate > 0 ? std::round(1e4 * limit.rate / rate) / 1e4 : NAN;
        }
        return rates;
    };
    own_steps_ =
        OwnSteps{{profile_of([&](Index first, Index count) { return ratios_of(read_sample(marcher, first, count)); }),
                  {},
                  ratios_of(pixels_of(marcher, Marcher::exact_sample))},
                 limit.place};
}

void FrameStore::keep(Archive& archive) {
    const auto keep_points = [&](const std::string& name, std::vector<Pair>& points) {
        archive.list(name, points, [&, x = name + "/x", y = name + "/y"](Pair& point) {
            archive(x, point.x);
            archive(y, point.y);
        });
    };
    archive("film/frames_seen", frames_seen_);
    archive("film/stride", stride_);
    archive.list("film/takes", frames_, [&](SampledFrame& frame) {
        archive("film/takes/time", frame.time);
        frame.fields.resize(case_.fields.size());
        for (SampledField& sampled : frame.fields) {
            keep_points("film/profile", sampled.profile);
            keep_points("film/exact_profile", sampled.exact_profile);
            archive("film/values", sampled.values);
        }
    });
    bool is_by_aspect = true;
    if (!archive.is_loading) {
        archive("film/is_by_aspect", is_by_aspect);
    } else if (!archive.has("film/is_by_aspect") && case_.box.dimension == 2) {
        take_over_square_frames();
    }
}

void FrameStore::take_over_square_frames() {
    const Slices given = slices_of(case_, PixelLayout::square);
    const List<Id> places = places_among(given, slices_, case_);
    for (SampledFrame& frame : frames_) {
        for (SampledField& sampled : frame.fields) {
            const std::vector<double> values = std::exchange(sampled.values, {});
            for (const Id place : places) {
                sampled.values.push_back(place == no_id ? NAN : values.at(static_cast<std::size_t>(place)));
            }
        }
    }
}

void FrameStore::thin() {
    std::vector<SampledFrame> kept;
    for (std::size_t frame = 0; frame < frames_.size(); ++frame) {
        if (frame % 2 == 0 || frame + 1 == frames_.size()) {
            kept.push_back(std::move(frames_[frame]));
        }
    }
    frames_ = std::move(kept);
}

FrameStore::Reader FrameStore::exact_reader(Marcher& marcher, std::size_t field, double time) const {
    // Another run tells only of the end.
    if (case_.exact.empty() || (!case_.exact_file.empty() && time != case_.time.end.value_or(time))) {
        return {};
    }
    marcher.sample_exact(static_cast<int>(field), time);
    if (marcher.take_fault()) {
        return {};
    }
    return [&marcher](Index first, Index count) { return read_sample(marcher, first, count); };
}

std::vector<double> FrameStore::pixels_of(Marcher& marcher, int field) const {
    std::vector<double> values(slices_.cells.size());
    marcher.pick(field, slices_.cells, values.data());
    return values;
}

// Of many cells it keeps the lowest and the highest in each stretch, so that no wiggle is lost.
std::vector<Pair> FrameStore::profile_of(const Reader& read) const {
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
