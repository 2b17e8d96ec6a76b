// Whole runs, open ones, and the states that they give.
#include "host/output/csv.hpp"
#include "host/run/open_run.hpp"
#include "python/src/binding.hpp"

namespace fluxmarch::python {
namespace {

EndState run(const Request& request, Watch& watch) {
    Warnings warnings = watch.warnings();
    return run_to_end(request.load(warnings), {request.backend, request.folder, false, {}, {}, watch.progress(), {}},
                      warnings);
}

// Its warnings are those that the run gave in its day.
EndState stored(const Request& request, bool reads_checkpoint) {
    Warnings old;
    return reads_checkpoint ? stored_state(request.load(old), request.folder, request.backend, old)
                            : EndState{request.load(old)};
}

// The columns of history.csv, and its rows one after another.
auto history(const EndState& state) {
    std::vector<double> rows;
    for (const Sample& sample : state.outcome.result.history) {
        const std::vector<double> row = history_row(*state.description, sample);
        rows.insert(rows.end(), row.begin(), row.end());
    }
    return std::pair{history_columns(*state.description), numpy_array(std::move(rows))};
}

// Python closes it on the thread of the kernels, whichever thread drops it.
struct ClosableRun {
    std::optional<OpenRun> run;

    ClosableRun(const Request& request, Watch& watch) {
        const nb::gil_scoped_release unlocked;
        Warnings warnings = watch.warnings();
        const std::shared_ptr<const Case> description = request.load(warnings);
        run.emplace(description, request.backend, warnings, request.folder);
    }

    OpenRun* operator->() { return &run.value(); }
};

void define_open_run(nb::module_& module) {
    nb::class_<ClosableRun>(module, "OpenRun")
        .def(nb::init<const Request&, Watch&>(), nb::keep_alive<1, 3>())
        .def("close", [](ClosableRun& own) { own.run.reset(); })
        .def("cells", [](ClosableRun& own) { return Cells{own->description()}; })
        .def("time", [](ClosableRun& own) { return own->clock().time(); })
        .def("steps", [](ClosableRun& own) { return own->clock().steps; })
        .def(
            "advance_to", [](ClosableRun& own, double time, Watch& watch) { own->advance_to(time, watch.progress()); },
            WithoutGil())
        .def(
            "advance_by", [](ClosableRun& own, Index steps, Watch& watch) { own->advance_by(steps, watch.progress()); },
            WithoutGil())
        .def("field",
             [](ClosableRun& own, const std::string& name) { return numpy_array(own->field(own->field_named(name))); })
        .def("replace_field",
             [](ClosableRun& own, const std::string& name, const GivenNumbers& values) {
                 GivenArray array = array_of(values);
                 const nb::gil_scoped_release unlocked;
                 own->replace_field(own->field_named(name), std::move(array));
             })
        .def(
            "state", [](ClosableRun& own) { return own->state(); }, WithoutGil());
}

}  // namespace

void define_runs(nb::module_& module) {
    nb::class_<EndState>(module, "State")
        .def("cells", [](const EndState& state) { return Cells{state.description}; })
        .def("summary", [](const EndState& state) { return state.outcome.json; })
        .def("history", history)
        .def("take_field",
             [](EndState& state, std::size_t field) { return numpy_array(std::move(state.fields.at(field))); });
    module.def("run", run, WithoutGil());
    module.def("stored", stored, WithoutGil());
    define_open_run(module);
}

}  // namespace fluxmarch::python
