#pragma once

#include "host/report/film.hpp"
#include "host/report/report.hpp"

namespace fluxmarch {

// Adds the frames and the errors. It thins the film until the pictures fit in a page of a few megabytes.
void add_field_figures(const Case& description, Film& film, Report& report);

}  // namespace fluxmarch
