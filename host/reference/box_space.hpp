// A box, as its lines of cells along each axis.
#pragma once

#include "host/reference/space.hpp"
#include "host/reference/system_faces.hpp"

namespace fluxmarch::reference {

class BoxSpace final : public Space {
public:
    BoxSpace(const Case& description, const BoundaryMap& boundaries);

    double move_to(Values& amounts, double time) override;
    Values cell_means(const CaseFormula& formula, double time) override;
    Values source_slopes() const override;
    Values add_inflows(Values& change) const override;
    void add_rates(CellRates& rates) const override;
    double wall_supply(double dt) const override;

private:
    Region cell_region(std::size_t cell) const;
    Region face_region(const Line& line, std::size_t face) const;
    void sample_centres(const CaseFormula& formula, Values& values);
    std::vector<SystemFace> system_faces() const;
    void add_system_faces(const Line& line, std::vector<SystemFace>& faces) const;
    void refresh_coefficients();
    void refresh_sides(Line& line, std::size_t number);
    double velocity_through(const Line& line, std::size_t face);
    void refresh_speeds(Line& line);
    void refresh_diffusivities(Line& line);

    BoundaryMap boundaries_;
    // In the order of the boundary map.
    std::vector<Line> lines_;
};

}  // namespace fluxmarch::reference
