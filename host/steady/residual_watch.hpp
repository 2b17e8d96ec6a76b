// Tells from the residuals of a steady solve when to stop. Each field is judged on its own scale.
#pragma once

#include "host/case/case.hpp"
#include "host/steady/iteration.hpp"

namespace fluxmarch {

class ResidualWatch {
public:
    enum class Verdict { going, converged, stalled, diverged };

    // `epsilon` is the marcher's round-off.
    ResidualWatch(const Case& description, const Residuals& first, double epsilon, Index patience);

    // The largest of any field.
    double relative(const Residuals& residuals) const;
    // The range of each field over the first guess and this state.
    Vector spans(const Residuals& residuals) const;

    Verdict judge(const Residuals& residuals, Index step, Iteration& iteration);

    void keep(Archive& archive);

private:
    struct Field {
        // Others may set such a field in motion long after the start. Its peaks then stand in for its first values.
        bool is_driven;
        Residual first_guess;
        // Of the sum of the residuals.
        double first;
        double most_allowed;
        double lowest;
        double lowest_local;
        // The last step at which the sum or the local residual fell to a new low.
        Index step_of_lowest = 0;

        double relative(const Residual& residual) const { return first > 0 ? residual.absolute / first : 0; }
        void note_progress(const Residual& residual, Index step);
    };

    bool is_round_off(const Residual& residual) const { return residual.absolute <= 16 * epsilon_ * residual.gross; }
    std::optional<double> change_allowed(const Field& field, const Residual& residual, Index step,
                                         bool has_stalled) const;

    double tolerance_;
    double epsilon_;
    Index patience_;
    List<Field> fields_;
};

}  // namespace fluxmarch
