// The schemes that a case may name. The first row of each table is its default.
#pragma once

#include "host/text/words.hpp"
#include "kernels/model/box.hpp"
#include "kernels/numerics/equations/equation_info.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"

namespace fluxmarch {

// Each kind of mesh carries all that the next one does.
enum class MeshKind { even_box, stretched_box, unstructured };

inline MeshKind kind_of_mesh(bool is_unstructured, const Box& box) {
    return is_unstructured ? MeshKind::unstructured
                           : (box.is_stretched() ? MeshKind::stretched_box : MeshKind::even_box);
}

struct ConvectionRow {
    const char* name;
    ConvectionKind kind;
    // The least regular mesh that carries it.
    MeshKind mesh;
    CurvatureWeights curvature;
    PecletWeighting peclet_weighting;
    // Whether blend_with may name it.
    bool blends;
};

// clang-format off
inline constexpr std::array<ConvectionRow, 17> convection_rows{{
    {"muscl",          ConvectionKind::muscl,   MeshKind::unstructured,  {},                   PecletWeighting::none,        false},
    {"upwind",         ConvectionKind::upwind,  MeshKind::unstructured,  {},                   PecletWeighting::none,        false},
    {"central",        ConvectionKind::blended, MeshKind::unstructured,  {},                   PecletWeighting::none,        true},
    {"central-nodal",  ConvectionKind::nodal,   MeshKind::unstructured,  {},                   PecletWeighting::none,        false},
    {"blended",        ConvectionKind::blended, MeshKind::unstructured,  {},                   PecletWeighting::none,        false},
    {"quick",          ConvectionKind::wide,    MeshKind::stretched_box, {1.0 / 8, 0},         PecletWeighting::none,        true},
    {"upwind3",        ConvectionKind::wide,    MeshKind::even_box,      {1.0 / 6, 0},         PecletWeighting::none,        true},
    {"central4",       ConvectionKind::wide,    MeshKind::even_box,      {1.0 / 12, 1.0 / 12}, PecletWeighting::none,        true},
    {"central4-nodal", ConvectionKind::wide,    MeshKind::even_box,      {1.0 / 16, 1.0 / 16}, PecletWeighting::none,        true},
    {"weno5",          ConvectionKind::weno5,   MeshKind::even_box,      {},                   PecletWeighting::none,        false},
    {"weno5-js",       ConvectionKind::weno5,   MeshKind::even_box,      {},                   PecletWeighting::none,        false},
    {"hybrid",         ConvectionKind::upwind,  MeshKind::unstructured,  {},                   PecletWeighting::hybrid,      false},
    {"power-law",      ConvectionKind::upwind,  MeshKind::unstructured,  {},                   PecletWeighting::power_law,   false},
    {"exponential",    ConvectionKind::upwind,  MeshKind::unstructured,  {},                   PecletWeighting::exponential, false},
    {"lax-wendroff",   ConvectionKind::lax_wendroff,   MeshKind::even_box, {},                 PecletWeighting::none,        false},
    {"lax-friedrichs", ConvectionKind::lax_friedrichs, MeshKind::even_box, {},                 PecletWeighting::none,        false},
    {"beam-warming",   ConvectionKind::beam_warming,   MeshKind::even_box, {},                 PecletWeighting::none,        false},
}};
// clang-format on

// A system takes the schemes that give a state on each side of a face, whatever the flow, and those of Lax, which need
// a conservation form.
inline bool carries(const ConvectionRow& row, const EquationInfo& equation) {
    const bool is_centred = row.kind == ConvectionKind::lax_wendroff || row.kind == ConvectionKind::lax_friedrichs;
    return !equation.is_system || (is_centred && !equation.has_nonconservative_term) ||
           row.kind == ConvectionKind::beam_warming || row.kind == ConvectionKind::muscl ||
           row.kind == ConvectionKind::weno5 ||
           (row.kind == ConvectionKind::upwind && row.peclet_weighting == PecletWeighting::none);
}

struct DiffusionRow {
    const char* name;
    MeshKind mesh;
    double third_difference;
    bool is_bounded = false;
};

// `auto`, the default, stands for one of the first two.
inline constexpr std::array<DiffusionRow, 4> diffusion_rows{{{"central", MeshKind::unstructured, 0},
                                                             {"bounded", MeshKind::unstructured, 0, true},
                                                             {"central4", MeshKind::even_box, 1.0 / 12},
                                                             {"central4-nodal", MeshKind::even_box, 1.0 / 24}}};

inline bool carries(const DiffusionRow& row, const EquationInfo& equation) {
    return !equation.is_system || row.third_difference == 0;
}

// Whether hancock can march it. A case that convects nothing has upwind in name only.
inline bool suits_hancock(const Scheme& scheme, bool convects) {
    return scheme.third_difference == 0 &&
           (!convects || scheme.convection == ConvectionKind::muscl || is_one_step(scheme.convection));
}

template <class Table>
Names names_in(const Table& rows) {
    Names names;
    for (const auto& row : rows) {
        names.emplace_back(row.name);
    }
    return names;
}

inline Names limiter_names(bool is_unstructured) {
    return is_unstructured ? Names(gradient_limiter_names.begin(), gradient_limiter_names.end())
                           : Names(Limiters::names.begin(), Limiters::names.end());
}

}  // namespace fluxmarch
