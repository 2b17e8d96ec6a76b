#pragma once

#include "host/flow/face_flows.hpp"
#include "host/flow/poisson.hpp"

namespace fluxmarch {

// Takes the divergence out of face flows, by the least change.
class Projection {
public:
    explicit Projection(const FaceFlows& mesh);

    // False if it could not bring the divergence down to round-off.
    bool correct(List<double>& flows) const;

private:
    void balance_boundaries(List<double>& flows) const;
    double conductance_of(Id face) const;

    const FaceFlows& mesh_;
    // For each cell, the first one of its connected piece.
    List<Id> pieces_;
    PoissonSolver solve_;
};

}  // namespace fluxmarch
