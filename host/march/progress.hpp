#pragma once

#include "host/march/march.hpp"

namespace fluxmarch {

// Called after the first step of the march that `label` names, and often after that. Returns false to stop it.
using Progress = std::function<bool(const std::string& label, const Case&, const Clock&, double share)>;

// Ends a study that has nothing to show for a part of its work.
struct Interrupted : std::exception {};

// An observer that only reports progress, if there is anyone to report to.
inline MarchObserver reporting_to(const Progress& progress, const std::string& label, const Case& description) {
    if (!progress) {
        return {};
    }
    return {{}, [progress, label, &description](const Clock& clock, double share) {
                return progress(label, description, clock, share);
            }};
}

}  // namespace fluxmarch
