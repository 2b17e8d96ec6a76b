// A way to bring a marcher's state closer to a steady one.
#pragma once

#include <numeric>

#include "host/steady/sparse_matrix.hpp"
#include "host/support/archive.hpp"
#include "host/support/errors.hpp"
#include "kernels/model/interface.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// One for each field, as are the other short lists here.
using Residuals = std::vector<Residual>;

inline double size_of_field(const Residual& residual) { return std::max(-residual.lowest, residual.highest); }

inline bool is_at_rest(const Residuals& residuals) {
    return std::all_of(residuals.begin(), residuals.end(), [](const Residual& field) { return field.absolute == 0; });
}

// Field after field, as in SteadyView.
inline Vector read_all_fields(Marcher& marcher, Index cells, int fields) {
    Vector q = Vector::filled(fields * cells);
    for (int field = 0; field < fields; ++field) {
        marcher.read(field, 0, cells, &q[field * cells]);
    }
    return q;
}

// The largest magnitude in each field's part of the values.
inline Vector largest_by_field(const Vector& values, Index cells) {
    Vector largest;
    for (auto field = values.begin(); field != values.end(); field += cells) {
        largest.push_back(std::accumulate(field, field + cells, 0.0,
                                          [](double most, double value) { return std::max(most, std::abs(value)); }));
    }
    return largest;
}

class Iteration : public Interface {
public:
    // Takes one step. Returns false if its matrix is singular.
    virtual bool advance() = 0;
    virtual Residuals measure() = 0;

    // The steps between two measurements, and those that may pass at first with no fall of the residual.
    virtual Index stride() const = 0;
    virtual Index patience() const = 0;
    // How far any cell may still move, which a small residual does not tell. `residuals` were measured at this step.
    virtual Vector changes_to_come(const Residuals& residuals, Index step) = 0;
    // Takes a last look at a state that seems steady. Says why it is not the answer, or nothing. `spans` are the ranges
    // over the first guess and this state.
    virtual std::string review(Index step, const Vector& spans, Warnings& warnings) = 0;

    // Empty for a method that assembles no matrix.
    virtual LinearSystem system() { return {}; }

    virtual void keep(Archive& /*archive*/) {}
};

}  // namespace fluxmarch
