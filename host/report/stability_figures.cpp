#include "host/report/stability_figures.hpp"

#include <fmt/format.h>

#include "host/plot/chart.hpp"

namespace fluxmarch {
namespace {

// Any less growth, and all decay, is drawn at this level.
constexpr double least_growth_drawn = 1e-8;
constexpr int waves = WaveCurve::waves;

class ModePainter {
public:
    ModePainter(const Prediction& prediction, IntegratorKind integrator)
        : prediction_(prediction), modes_(prediction.modes), integrator_(integrator) {}

    std::complex<double> factor(double cfl, double angle) const {
        return modes_.factor_at({{angle, angle, angle}}, integrator_, cfl);
    }

    double growth(double cfl) const {
        double largest = 0;
        for (int wave = 0; wave <= waves; ++wave) {
            largest = std::max(largest, std::abs(factor(cfl, M_PI * wave / waves)));
        }
        return largest - 1;
    }

    Chart wave_chart(const StabilityStudy& study, const std::string& title, const std::string& quantity,
                     std::vector<double> WaveCurve::*values) const {
        const bool compares = !study.compared.empty();
        Chart chart{title + (compares ? " at " + numbers_text(study.curves.front().numbers) : of_what()),
                    {modes_.axes.size() > 1 ? "wavenumber k h / pi, the same along each axis" : "wavenumber k h / pi",
                     false,
                     {0, 1}},
                    {quantity}};
        for (const WaveCurve& curve : study.curves) {
            const auto is_bound = [&](const Pairing& own) {
                return own.scheme == curve.scheme && own.prediction.kind == PredictionKind::safe_bound;
            };
            const char* const part =
                std::any_of(study.compared.begin(), study.compared.end(), is_bound) ? ", its linear scheme" : "";
            Series& series = chart.add(compares ? curve.scheme + part : label_of(curve.cfl), Mark::line,
                                       static_cast<int>(chart.series.size()));
            for (std::size_t wave = 0; wave < curve.wavenumbers.size(); ++wave) {
                series.points.push_back({curve.wavenumbers[wave] / M_PI, (curve.*values)[wave]});
            }
        }
        chart.add_horizontal("", guide_colour, 1);
        return chart;
    }

    Chart eigenvalue_chart() const {
        Chart chart{"Eigenvalues" + of_what(), {"Re(eigenvalue dt)"}, {"Im(eigenvalue dt)"}, {}, true};
        chart.add(fmt::format("stable for {}", integrator_of(integrator_).name), Mark::area, guide_colour).points =
            stable_region();
        const std::array<int, 4> angles_by_dimension{1, 24, 12, 5};
        const auto cfls = prediction_.cfls_around();
        for (std::size_t number = 0; number < 2; ++number) {
            Series& series = chart.add(label_of(cfls[number]), Mark::dots, static_cast<int>(number));
            for (const Point& angles : modes_.lattice(angles_by_dimension[modes_.axes.size()])) {
                const std::complex<double> z = cfls[number] * modes_.eigenvalue_at(angles);
                series.points.insert(series.points.end(), {{z.real(), z.imag()}, {z.real(), -z.imag()}});
            }
        }
        return chart;
    }

    // A one-step scheme has eigenvalues only for a whole step.
    Chart factor_chart() const {
        Chart chart{"Eigenvalues of one step" + of_what(), {"Re(g)"}, {"Im(g)"}, {}, true};
        chart.add("stable", Mark::area, guide_colour);
        for (int wave = -waves; wave < waves; ++wave) {
            chart.series.front().points.push_back({std::cos(M_PI * wave / waves), std::sin(M_PI * wave / waves)});
        }
        for (const double cfl : prediction_.cfls_around()) {
            Series& series = chart.add(label_of(cfl), Mark::line, static_cast<int>(chart.series.size()) - 1);
            for (int wave = -waves; wave <= waves; ++wave) {
                const std::complex<double> g = factor(cfl, M_PI * wave / waves);
                series.points.push_back({g.real(), g.imag()});
            }
        }
        return chart;
    }

private:
    std::string label_of(double cfl) const {
        const char* const limit = prediction_.kind == PredictionKind::safe_bound ? ", the bound" : ", the limit";
        return numbers_text({cfl * modes_.summed().courant, cfl * modes_.summed().diffusion}) +
               (cfl == prediction_.cfl ? limit : "");
    }

    std::string of_what() const {
        return prediction_.kind == PredictionKind::safe_bound ? " of the linear scheme on a line" : "";
    }

    // Each ray from -1 leaves the region once.
    std::vector<Pair> stable_region() const {
        std::vector<Pair> outline;
        for (int degrees = 0; degrees < 360; ++degrees) {
            std::complex<double> z = -1;
            for (double stride = 0.02; stride > 1e-4;) {
                const std::complex<double> further = z + std::polar(stride, degrees * M_PI / 180);
                const bool is_stable = std::abs(amplification(integrator_of(integrator_), further)) <= 1;
                z = is_stable ? further : z;
                stride /= is_stable ? 1 : 4;
            }
            outline.push_back({z.real(), z.imag()});
        }
        return outline;
    }

    const Prediction& prediction_;
    const Modes& modes_;
    IntegratorKind integrator_;
};

Chart growth_chart(const StabilityStudy& study, const ModePainter& painter) {
    const Prediction& prediction = study.prediction;
    const Limit& measured = study.measurement.limit;
    // Trials far above the limit would squeeze those near it into a corner.
    const double largest_cfl =
        std::max(2 * measured.cfl, prediction.cfl > 0 ? std::min(1.2 * prediction.cfl, 32.0) : 1);
    Chart chart{"Growth of a disturbance",
                {"cfl", false, {0, 0}},
                {"growth a step; any decay is drawn at 1e-8", true, {least_growth_drawn, 1}}};
    chart.add("stable", Mark::dots, 0);
    chart.add("unstable", Mark::crosses, 1);
    for (const Trial& trial : study.measurement.sweep) {
        if (trial.cfl <= largest_cfl) {
            chart.series[trial.is_stable ? 0 : 1].points.push_back(
                {trial.cfl, std::max(trial.growth, least_growth_drawn)});
        }
    }
    if (study.measurement.goes_by_growth) {
        chart.add_horizontal("", guide_colour, most_stable_growth);
    }
    if (prediction.kind != PredictionKind::safe_bound) {
        Series curve{"von Neumann", Mark::line, 2};
        for (int point = 0; point <= 400; ++point) {
            curve.points.push_back(
                {largest_cfl * point / 400, std::max(painter.growth(largest_cfl * point / 400), least_growth_drawn)});
        }
        chart.series.insert(chart.series.begin(), curve);
    }
    if (prediction.cfl <= largest_cfl) {
        chart.add_vertical(
            fmt::format("{} {:.4g}", prediction.kind == PredictionKind::safe_bound ? "safe bound" : "predicted limit",
                        prediction.cfl),
            6, prediction.cfl);
    }
    return chart;
}

Chart table_chart(const std::vector<Pairing>& pairings) {
    Chart chart{"Measured against predicted limits", {"predicted cfl"}, {"measured cfl"}};
    chart.add("equal", Mark::dashes, guide_colour).points = {{0, 0}, {3, 3}};
    chart.add("von Neumann", Mark::dots, 0);
    chart.add("safe bound", Mark::crosses, 1);
    for (const Pairing& pairing : pairings) {
        if (!pairing.measured.is_open) {
            chart.series[pairing.prediction.kind == PredictionKind::safe_bound ? 2 : 1].points.push_back(
                {pairing.prediction.cfl, pairing.measured.cfl});
        }
    }
    return chart;
}

Chart plane_chart(const StabilityStudy& study) {
    Chart chart{"The stable region on a periodic line", {"Courant number C"}, {"diffusion number d"}};
    chart.add(study.rays.front().is_safe_bound ? "safe bound" : "predicted", Mark::area, 0).points = {{0, 0}};
    chart.add("measured limit", Mark::dots, 1);
    for (const Ray& ray : study.rays) {
        const auto at = [&](double cfl) { return Pair{cfl * ray.direction.courant, cfl * ray.direction.diffusion}; };
        chart.series[0].points.push_back(at(ray.predicted));
        if (ray.measured) {
            chart.series[1].points.push_back(at(ray.measured->cfl));
        }
    }
    return chart;
}

}  // namespace

void add_stability_figures(const Case& description, const StabilityStudy& study, Report& report) {
    const IntegratorKind integrator = description.time.integrator;
    const ModePainter painter(study.prediction, integrator);
    if (!study.pairings.empty()) {
        report.add_figure("all", picture_of(table_chart(study.pairings)));
    }
    if (!study.rays.empty()) {
        report.add_figure("map", picture_of(plane_chart(study)));
    }
    if (!study.curves.empty()) {
        report.add_figure("amplification", picture_of(painter.wave_chart(study, "Damping", "|g|, in one step",
                                                                         &WaveCurve::amplifications)));
        if (study.curves.front().numbers.courant > 0) {
            report.add_figure("phase", picture_of(painter.wave_chart(study, "Dispersion", "speed over the true speed",
                                                                     &WaveCurve::phase_speeds)));
        }
    }
    report.add_figure("growth", picture_of(growth_chart(study, painter)));
    // rkl2 has another polynomial for each count of stages.
    if (integrator != IntegratorKind::rkl2) {
        report.add_figure(
            "eigenvalues",
            picture_of(integrator == IntegratorKind::hancock ? painter.factor_chart() : painter.eigenvalue_chart()));
    }
}

std::string numbers_text(const AxisNumbers& numbers) {
    const std::string courant = fmt::format("C = {:.4g}", numbers.courant);
    const std::string diffusion = fmt::format("d = {:.4g}", numbers.diffusion);
    return numbers.diffusion == 0 ? courant : (numbers.courant == 0 ? diffusion : courant + ", " + diffusion);
}

}  // namespace fluxmarch
