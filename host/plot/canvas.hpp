// Lays a picture out: a title, and a frame with axes around it.
#pragma once

#include "host/plot/picture.hpp"

namespace fluxmarch {

// Of a chart's frame, and of one that is to fill a page's width.
constexpr Pair usual_frame{440, 280};
constexpr Pair wide_frame{1040, 440};

// An estimate, since the font may be the viewer's.
double text_width(const std::string& text);
double width_of_labels(const std::vector<Tick>& ticks);

class Canvas {
public:
    explicit Canvas(Pair frame) { picture_.frame = frame; }

    template <class Shape>
    void add(Shape shape) {
        picture_.shapes.emplace_back(std::move(shape));
    }

    // The place is halfway up the letters.
    void text(Pair place, const std::string& words, Label::Anchor anchor);
    void upright_text(Pair place, const std::string& words);
    void line(Pair from, Pair to, Rgba colour = ink, double width = 1) { add(Path{{from, to}, colour, width}); }

    // Both take settled axes.
    void draw_x_axis(const Axis& axis, bool has_grid);
    void draw_y_axis(const Axis& axis, bool has_grid);

    // Widens the margins to at least these.
    void reserve(double left, double right, double below = 0);

    Picture finish(const std::string& title);

private:
    Picture picture_;
    double left_ = 20;
    double right_ = 24;
    double below_ = 48;
};

}  // namespace fluxmarch
