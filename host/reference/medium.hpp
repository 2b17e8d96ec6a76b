// The field, the coefficients and the boundary data of a case at one moment.
#pragma once

#include "host/reference/line.hpp"
#include "host/reference/sampler.hpp"

namespace fluxmarch::reference {

class Medium {
public:
    // Starts at time 0, with the initial field.
    Medium(const Case& description, const BoundaryMap& boundaries);

    // `amounts` is density * q.
    void move_to(const Values& amounts, double time);

    Values cell_means(const CaseFormula& formula, double time);
    Values source_slopes() const;

    const Values& q() const { return q_; }
    const Values& density() const { return density_; }
    const Values& source() const { return source_; }
    const std::vector<Line>& lines() const { return lines_; }
    std::optional<FormulaFault> take_fault() { return sampler_.take_fault(); }

private:
    Region cell_region(std::size_t cell) const;
    Region face_region(const Line& line, std::size_t face) const;
    bool is_stale(Variables used) const { return is_new_ || used.change_in_time(); }
    void sample_cells(const CaseFormula& formula, bool averages, Values& values);
    void refresh_coefficients();
    void refresh_sides(Line& line, std::size_t number);
    double velocity_through(const Line& line, std::size_t face);
    void refresh_speeds(Line& line);
    void refresh_diffusivities(Line& line);

    const Case& case_;
    const Equation& equation_;
    BoundaryMap boundaries_;
    Sampler sampler_;
    bool is_new_ = true;
    double time_ = 0;
    Values q_;
    Values density_;
    Values diffusivity_;
    Values source_;
    // In the order of the boundary map.
    std::vector<Line> lines_;
};

}  // namespace fluxmarch::reference
