#include "host/fourier/modes.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

using Spectrum = std::vector<std::complex<double>>;

// Of all combinations of one angle for each axis.
std::vector<Point> combinations(const std::vector<std::vector<double>>& angles) {
    std::vector<Point> points{{}};
    int axis = 0;
    for (const std::vector<double>& choices : angles) {
        std::vector<Point> longer;
        for (Point point : points) {
            for (const double angle : choices) {
                point[axis] = angle;
                longer.push_back(point);
            }
        }
        points = std::move(longer);
        ++axis;
    }
    return points;
}

// The eigenvalues for a cfl of 1 of waves that run one way, from the shortest to very long ones, which set the weak
// limits.
Spectrum along_ray(const Modes& modes, const Point& direction) {
    const double longest = std::max({std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])});
    Spectrum values;
    for (const double angle : angles_that_set_limits()) {
        values.push_back(modes.eigenvalue_at((angle / longest) * direction) / modes.rate());
    }
    return values;
}

// Where C^2 <= 2d binds, the long wave that grows first runs along the cell Peclet numbers.
Point along_peclet_numbers(const Modes& modes) {
    Point direction{};
    int axis = 0;
    for (const AxisNumbers& numbers : modes.axes) {
        direction[axis++] = numbers.courant / (numbers.diffusion + 1e-12 * modes.rate()) + 1e-12;
    }
    return direction;
}

}  // namespace

AxisNumbers Modes::summed() const {
    AxisNumbers sum;
    for (const AxisNumbers& axis : axes) {
        sum = {sum.courant + axis.courant, sum.diffusion + axis.diffusion};
    }
    return sum;
}

std::complex<double> Modes::eigenvalue_at(const Point& angles) const {
    std::complex<double> sum = -sink;
    int axis = 0;
    for (const AxisNumbers& numbers : axes) {
        sum += eigenvalue(face, numbers, angles[axis++]);
    }
    return sum;
}

std::vector<Point> Modes::lattice(int count) const {
    std::vector<std::vector<double>> angles(axes.size());
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        for (int turn = axis == 0 ? 0 : 1 - count; turn <= count; ++turn) {
            angles[axis].push_back(M_PI * turn / count);
        }
    }
    return combinations(angles);
}

double Modes::longest_step(const Integrator& integrator) const {
    Spectrum values = along_ray(*this, {{1, 1, 1}});
    if (axes.size() > 1) {
        const Spectrum long_waves = along_ray(*this, along_peclet_numbers(*this));
        values.insert(values.end(), long_waves.begin(), long_waves.end());
        for (const Point& angles : lattice(axes.size() == 2 ? 96 : 24)) {
            values.push_back(eigenvalue_at(angles) / rate());
        }
    }
    return stability_limit(values, integrator) / rate();
}

}  // namespace fluxmarch
