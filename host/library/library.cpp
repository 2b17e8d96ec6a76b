// What stands behind the installed header.
#include <thread>

#include <fluxmarch/fluxmarch.hpp>
#include <fmt/format.h>

#include "host/input/load.hpp"
#include "host/run/open_run.hpp"
#include "host/text/printable.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

struct Solver::Data {
    std::shared_ptr<const Case> description;
    Warnings warnings;
    BackendRequest backend;
};

struct Solution::Data : EndState {
    Warnings warnings;
};

struct Run::Data : OpenRun {
    using OpenRun::OpenRun;
};

namespace {

template <class Work>
auto with_public_errors(const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        throw Error(Error::Kind::bad_input, printable_message(error.what()));
    } catch (const MarchError& error) {
        throw Error(error.status == Status::diverged ? Error::Kind::diverged : Error::Kind::not_converged,
                    printable_message(error.what()));
    }
}

// Kokkos keeps its pool of threads with the thread that started it.
void refuse_other_thread() {
    static const std::thread::id first = std::this_thread::get_id();
    if (std::this_thread::get_id() != first) {
        throw InputError("an earlier run came from another thread. Make all runs from one");
    }
}

template <class Work>
auto with_kernels(const Work& work) {
    return with_public_errors([&] {
        refuse_other_thread();
        return work();
    });
}

template <class Entry>
auto of_each_cell(const Case& description, const Entry& entry) {
    std::vector<decltype(entry(0))> list;
    for (Index cell = 0; cell < description.cell_count(); ++cell) {
        list.push_back(entry(cell));
    }
    return list;
}

template <class Data>
std::shared_ptr<const Data> loaded(const CaseFile& file, const Names& overrides) {
    Data data;
    data.description = std::make_shared<const Case>(load_case(file, overrides, data.warnings));
    return std::make_shared<const Data>(std::move(data));
}

template <class Data, class Change>
std::shared_ptr<const Data> changed(Data data, const Change& change) {
    with_public_errors([&] { change(data.backend); });
    return std::make_shared<const Data>(std::move(data));
}

}  // namespace

Solver Solver::from_file(const std::string& path, const Names& overrides) {
    return Solver(with_public_errors([&] { return loaded<Data>(find_case(path), overrides); }));
}

Solver Solver::from_text(const std::string& toml, const Names& overrides) {
    return Solver(with_public_errors([&] { return loaded<Data>({"case", "<text>", toml}, overrides); }));
}

Solver Solver::with_backend(const std::string& name) const {
    return Solver(changed(*data_, [&](BackendRequest& backend) {
        backend.kind = choice_named<BackendKind>("the back end", name, backend_names);
    }));
}

Solver Solver::with_precision(const std::string& name) const {
    return Solver(changed(*data_, [&](BackendRequest& backend) {
        backend.precision = choice_named<Precision>("the precision", name, precision_names);
    }));
}

Solver Solver::with_threads(int count) const {
    if (count < 1 || count > most_threads) {
        throw Error(Error::Kind::bad_input,
                    fmt::format("{} threads were asked for. Give 1 to {}", count, most_threads));
    }
    return Solver(changed(*data_, [&](BackendRequest& backend) { backend.threads = count; }));
}

Solution Solver::run() const {
    Warnings warnings = data_->warnings;
    EndState end = with_kernels([&] {
        return run_to_end(data_->description, {data_->backend, {}, false, {}, {}, {}, {}}, warnings);
    });
    return Solution(std::make_shared<const Solution::Data>(Solution::Data{std::move(end), warnings}));
}

Run Solver::start() const {
    return Run(
        with_kernels([&] { return std::make_shared<Run::Data>(data_->description, data_->backend, data_->warnings); }));
}

void Run::advance_to(double time) {
    with_kernels([&] { data_->advance_to(time); });
}

void Run::advance_steps(std::int64_t count) {
    with_kernels([&] { data_->advance_by(count); });
}

double Run::time() const { return data_->clock().time(); }

std::int64_t Run::steps() const { return data_->clock().steps; }

std::vector<double> Run::field(const std::string& name) const {
    return with_kernels([&] { return data_->field(data_->field_named(name)); });
}

void Run::set_field(const std::string& name, const std::vector<double>& values) {
    const Case& description = *data_->description();
    const auto count = static_cast<Index>(values.size());
    with_kernels([&] {
        data_->replace_field(
            data_->field_named(name),
            {count == description.cell_count() ? description.array_shape() : std::vector<Index>{count}, values});
    });
}

Solution Run::solution() const {
    EndState state = with_kernels([&] { return data_->state(); });
    return Solution(std::make_shared<const Solution::Data>(Solution::Data{std::move(state), data_->warnings()}));
}

Names Solution::field_names() const { return data_->description->fields; }

std::vector<double> Solution::field(const std::string& name) const {
    return data_->fields[with_public_errors(
        [&] { return choice_named<std::size_t>("the field asked for", name, field_names()); })];
}

std::vector<std::array<double, 3>> Solution::centres() const {
    return of_each_cell(*data_->description, [&](Index cell) {
        const Point centre = data_->description->centre(cell);
        return std::array{centre[0], centre[1], centre[2]};
    });
}

std::vector<double> Solution::volumes() const {
    return of_each_cell(*data_->description, [&](Index cell) { return data_->description->volume(cell); });
}

std::vector<std::size_t> Solution::shape() const {
    const Case& description = *data_->description;
    if (description.mesh) {
        return {static_cast<std::size_t>(description.cell_count())};
    }
    return {description.box.cells.items, description.box.cells.items + description.box.dimension};
}

double Solution::time() const { return data_->outcome.result.clock.time(); }

std::int64_t Solution::steps() const { return data_->outcome.result.clock.steps; }

Names Solution::warnings() const { return data_->warnings.all(); }

std::string Solution::summary_json() const { return data_->outcome.json; }

}  // namespace fluxmarch
