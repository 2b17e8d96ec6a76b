#include "tests/host/numerics/tested_laws.hpp"

#include <limits>

#include "host/formula/compiler.hpp"
#include "host/formula/derivative.hpp"
#include "host/formula/parser.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch::test {
namespace {

// Formulas of the fields a, b, c and d.
struct WrittenLaw {
    std::vector<std::array<const char*, 3>> fluxes;
    const char* wave_speed = "0";
};

std::vector<WrittenLaw> written_laws(const EquationInfo& info) {
    if (!info.is_formula) {
        return {{}};
    }
    if (!info.is_system) {
        return {{{{"a*(1 - a)", "a/2", "-a^3"}}}, {{{"a^2/(a^2 + (1 - a)^2/2)", "sin(3*a)", "0"}}}};
    }
    // Acoustics, and a law whose waves along x have the speeds b + a and b - a.
    return {{{{"4*b", "4*c", "4*d"}, {"a", "0", "0"}, {"0", "a", "0"}, {"0", "0", "a"}}, "2"},
            {{{"a*b", "-a*b/2", "0"}, {"(a^2 + b^2)/2", "-(a^2 + b^2)/4", "0"}}, "1.2*(abs(a) + abs(b))"}};
}

FluxProgram program_of(const WrittenLaw& law) {
    Scope scope = built_in_names();
    for (const char name : {'a', 'b', 'c', 'd'}) {
        scope.insert_or_assign(std::string(1, name), Expression::variable(Op::q, name - 'a'));
    }
    FluxProgram program;
    const auto routine_of = [&](const Expression& expression) {
        const Formula formula = compile(expression, {});
        const auto offset = static_cast<int>(program.instructions.size());
        program.instructions.insert(program.instructions.end(), formula.instructions.begin(),
                                    formula.instructions.end());
        return Routine{offset + formula.main.begin, offset + formula.main.end};
    };
    std::vector<Triple<Expression>> vectors;
    for (const auto& [x, y, z] : law.fluxes) {
        vectors.push_back({{parse_formula(x, scope), parse_formula(y, scope), parse_formula(z, scope)}});
    }
    if (vectors.size() == 1) {
        const Triple<Expression> flux = vectors.front();
        vectors.push_back({{derivative(flux[0], Op::q), derivative(flux[1], Op::q), derivative(flux[2], Op::q)}});
        for (const FluxCurve curve : {flux_curve, slope_curve}) {
            for (int knot = -16; knot <= 16; ++knot) {
                const Arguments at{{}, 0, knot / 8.0};
                const Triple<Expression>& vector = vectors[curve];
                program.knots[curve].push_back({knot / 8.0, {{vector[0](at), vector[1](at), vector[2](at)}}});
            }
        }
    }
    for (const Triple<Expression>& vector : vectors) {
        program.vectors.push_back({{routine_of(vector[0]), routine_of(vector[1]), routine_of(vector[2])}});
    }
    program.wave_speed = routine_of(parse_formula(law.wave_speed, scope));
    return program;
}

template <class T>
const FluxFormulas<T>* lasting_formulas(const WrittenLaw& law) {
    static std::vector<std::shared_ptr<void>> kept;
    const auto keep = [](auto entries) {
        const auto copy = std::make_shared<decltype(entries)>(std::move(entries));
        kept.push_back(copy);
        return copy->data();
    };
    return keep(std::vector{FluxFormulas<T>::of(program_of(law), static_cast<int>(law.fluxes.size()), keep)});
}

template <class Law>
class TestedLawOf final : public TestedLaw {
public:
    using T = typename Law::Number;

    explicit TestedLawOf(const LawSetup<T>& setup) : law_(make_law<Law>(setup)) {}

    Values to_conserved(const Values& state) const override { return listed(law_.to_conserved(typed(state))); }
    Values to_primitive(const Values& conserved) const override { return listed(law_.to_primitive(typed(conserved))); }
    bool is_admissible(const Values& state) const override {
        return law_.is_admissible(typed(state), auxiliary(state));
    }

    Speeds<double> wave_speeds(const Values& state, const Point& normal) const override {
        const Speeds<T> speeds = law_.wave_speeds(typed(state), typed_normal(normal), auxiliary(state));
        return {speeds.slowest, speeds.fastest};
    }

    Values flux(const Values& state, const Point& normal) const override {
        return listed(law_.flux(typed(state), typed_normal(normal)));
    }

    Values numerical_flux(int riemann, const Values& left, const Values& right,
                          const std::optional<Point>& normal) const override {
        const auto through = [&](auto its_normal) {
            const FaceLaw<Law, decltype(its_normal)> face{law_, its_normal, 1,
                                                          std::max(auxiliary(left), auxiliary(right))};
            return listed(ChosenRiemann{riemann}.flux(face, typed(left), typed(right)), Law::extra_fluxes);
        };
        if constexpr (Law::first_velocity >= 0) {
            if (!normal) {
                return through(FirstAxis<T, Law::dimension>{});
            }
        }
        return through(typed_normal(normal.value()));
    }

    Values nonconservative_term(const Values& cell, [[maybe_unused]] const Values& fluxes,
                                [[maybe_unused]] const Point& normal) const override {
        if constexpr (Law::has_nonconservative_term) {
            return listed(face_term(FaceOf<Law>{law_, typed_normal(normal)}, typed(cell),
                                    typed<typename Law::Fluxes>(fluxes), T(0))
                              .rate);
        }
        return Values(cell.size());
    }

private:
    static NormalOf<Law> typed_normal(const Point& normal) {
        if constexpr (Law::follows_flow) {
            return {static_cast<T>(normal[0])};
        } else {
            return {{{static_cast<T>(normal[0]), static_cast<T>(normal[1]), static_cast<T>(normal[2])}}};
        }
    }

    template <class Entries = typename Law::State>
    Entries typed(const Values& values) const {
        auto entries = law_.template zeros<Entries>();
        for (std::size_t number = 0; number < values.size(); ++number) {
            entry(entries, static_cast<int>(number)) = static_cast<T>(values[number]);
        }
        return entries;
    }

    template <class Entries>
    Values listed(const Entries& entries, int extra = 0) const {
        Values values;
        for (int number = 0; number < law_.field_count() - Law::fixed_fields + extra; ++number) {
            values.push_back(entry(entries, number));
        }
        return values;
    }

    T auxiliary(const Values& state) const { return law_.auxiliary(typed(state)); }

    Law law_;
};

template <class T>
std::unique_ptr<TestedLaw> make_tested_law(int row, int dimension, EquationInfo info, const WrittenLaw& written) {
    if (info.is_formula) {
        info.fields.resize(written.fluxes.size());
    }
    LawSetup<T> setup{row, dimension, static_cast<int>(info.fields.size()), {}, lasting_formulas<T>(written)};
    for (const ParameterInfo& parameter : info.parameters) {
        setup.parameters.push_back(parse_formula(parameter.preset).value());
    }
    auto law = with_law_type<T>(row, dimension, [&](auto tag) -> std::unique_ptr<TestedLaw> {
        return std::make_unique<TestedLawOf<typename decltype(tag)::Type>>(setup);
    });
    law->label = fmt::format("{} {} in {}-D with {} bits", info.name, info.is_formula ? written.fluxes[0][0] : "",
                             dimension, 8 * sizeof(T));
    law->info = info;
    law->dimension = dimension;
    law->epsilon = std::numeric_limits<T>::epsilon();
    return law;
}

}  // namespace

Values TestedLaw::random_state(Dice& dice) const {
    Values state;
    do {
        state.clear();
        for (const FieldInfo& field : info.fields) {
            state.push_back(field.sign == Sign::any ? dice.between(-2, 2) : dice.decades(0.3, 3));
        }
    } while (!is_admissible(state));
    return state;
}

Point TestedLaw::random_normal(Dice& dice) const {
    Point normal{};
    for (int axis = 0; axis < dimension; ++axis) {
        normal[axis] = dice.between(-1, 1);
    }
    return (1 / length(normal)) * normal;
}

const std::vector<std::unique_ptr<TestedLaw>>& tested_laws() {
    static const auto laws = [] {
        std::vector<std::unique_ptr<TestedLaw>> all;
        for (int row = 0; row < static_cast<int>(Equations::names.size()); ++row) {
            for (int dimension = 1; dimension <= equation_info(row, 1).most_dimensions; ++dimension) {
                const EquationInfo info = equation_info(row, dimension);
                for (const WrittenLaw& written : written_laws(info)) {
                    all.push_back(make_tested_law<double>(row, dimension, info, written));
                    all.push_back(make_tested_law<float>(row, dimension, info, written));
                }
            }
        }
        return all;
    }();
    return laws;
}

}  // namespace fluxmarch::test
