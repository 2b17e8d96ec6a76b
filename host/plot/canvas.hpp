// An SVG picture with a title and a framed area. Lengths are in pixels.
#pragma once

#include "host/plot/axis.hpp"

namespace fluxmarch {

// Of a chart's framed area.
constexpr double chart_width = 440;
constexpr double chart_height = 280;

// An estimate, since the font is the viewer's.
double text_width(const std::string& text);
double width_of_labels(const std::vector<Tick>& ticks);

class Canvas {
public:
    // The framed area. Within the picture, coordinates count from its upper left corner.
    Canvas(double width, double height) : width_(width), height_(height) {}

    void add(const std::string& element) { body_ += element + "\n"; }
    // `anchor` is start, middle or end.
    void text(double x, double y, const std::string& words, const char* anchor, const char* more = "");
    void upright_text(double x, double y, const std::string& words);
    void line(double x1, double y1, double x2, double y2, const std::string& stroke);

    // Both take settled axes.
    void draw_x_axis(const Axis& axis, bool has_grid);
    void draw_y_axis(const Axis& axis, bool has_grid);
    // Widens the margins to at least these.
    void reserve(double left, double right, double below = 0);

    std::string finish(const std::string& title) const;

private:
    double width_;
    double height_;
    double left_ = 20;
    double right_ = 24;
    double below_ = 48;
    std::string body_;
};

}  // namespace fluxmarch
