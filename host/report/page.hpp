#pragma once

#include "host/report/report.hpp"

namespace fluxmarch {

// A page's first line is this, its command, and " -->". It tells the page from a user's own, so it must never change.
constexpr std::string_view page_opening = "<!DOCTYPE html><!-- fluxmarch ";

// One HTML file that loads nothing.
std::string page_of(const Report& report, const Warnings& warnings);

}  // namespace fluxmarch
