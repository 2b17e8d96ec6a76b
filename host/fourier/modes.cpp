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

// Waves that run one way, from the shortest to very long ones, which set the weak limits.
void add_ray(const Point& direction, std::vector<Point>& waves) {
    const double longest = std::max({std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])});
    for (const double angle : angles_that_set_limits()) {
        waves.push_back((angle / longest) * direction);
    }
}

// One mode under a split step: a sweep along each axis, between two halves of diffusion by ssprk2.
class SplitMode {
public:
    SplitMode(const Modes& modes, const Point& angles) : damping_(-modes.sink) {
        for (const AxisNumbers& numbers : modes.axes) {
            const double angle = angles[count_];
            damping_ += eigenvalue(modes.face, {0, numbers.diffusion}, angle).real();
            const auto [constant, linear, quadratic] = sweep_factor(modes.face, angle);
            sweeps_[count_++] = {constant, linear * numbers.courant, quadratic * numbers.courant * numbers.courant};
        }
    }

    std::complex<double> factor(double step) const {
        const double z = step * damping_ / 2;
        const double half = 1 + z + z * z / 2;
        std::complex<double> whole = half * half;
        for (int axis = 0; axis < count_; ++axis) {
            whole *= sweeps_[axis][0] + step * (sweeps_[axis][1] + step * sweeps_[axis][2]);
        }
        return whole;
    }

private:
    double damping_;
    Triple<SweepFactor> sweeps_{};
    int count_ = 0;
};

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

std::complex<double> Modes::factor_at(const Point& angles, IntegratorKind integrator, double step) const {
    return integrator == IntegratorKind::hancock
               ? SplitMode(*this, angles).factor(step)
               : amplification(integrator_of(integrator), step * eigenvalue_at(angles));
}

double Modes::longest_step(IntegratorKind integrator) const {
    std::vector<Point> waves = axes.size() > 1 ? lattice(axes.size() == 2 ? 96 : 24) : std::vector<Point>{};
    add_ray({{1, 1, 1}}, waves);
    if (axes.size() > 1) {
        add_ray(along_peclet_numbers(*this), waves);
    }
    const double unit = 1 / rate();
    if (integrator != IntegratorKind::hancock) {
        Spectrum values(waves.size());
        std::transform(waves.begin(), waves.end(), values.begin(),
                       [&](const Point& angles) { return eigenvalue_at(angles) / rate(); });
        return stability_limit(values, integrator_of(integrator)) / rate();
    }
    std::vector<SplitMode> modes;
    std::transform(waves.begin(), waves.end(), std::back_inserter(modes),
                   [&](const Point& angles) { return SplitMode(*this, angles); });
    return unit * stability_limit([&](double cfl, double allowance) {
               return std::any_of(modes.begin(), modes.end(), [&](const SplitMode& mode) {
                   return std::norm(mode.factor(cfl * unit)) > 1 + allowance;
               });
           });
}

}  // namespace fluxmarch
