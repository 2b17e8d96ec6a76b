// The module itself, its errors, and what a call asks for.
#include "host/text/spelling.hpp"
#include "python/src/binding.hpp"

namespace fluxmarch::python {
namespace {

void translate_error(const std::exception_ptr& thrown, void* error_type) {
    const auto raise = [&](const std::string& message) {
        PyErr_SetString(static_cast<PyObject*>(error_type), printable_message(message).c_str());
    };
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        raise(error.what());
    } catch (const FileError& error) {
        raise(error.what());
    } catch (const MarchError& error) {
        raise(error.what());
    } catch (const Interrupted&) {
        raise("the study was stopped, and has no result");
    }
}

void add_array(Request& request, const std::string& name, const GivenNumbers& values,
               const std::map<std::string, GivenNumbers>& axes) {
    GivenArray array = array_of(values);
    for (const auto& [axis, numbers] : axes) {
        (axis == "t" ? array.times : array.coordinates.at(std::string_view("xyz").find(axis))) =
            array_of(numbers).values;
    }
    request.file.arrays[name] = std::make_shared<const GivenArray>(std::move(array));
}

void choose_backend(Request& request, const std::string& backend, const std::string& precision, int threads,
                    int device) {
    request.backend.kind = choice_named<BackendKind>("backend", backend, backend_names);
    request.backend.precision = choice_named<Precision>("precision", precision, precision_names);
    request.backend.threads = threads;
    request.backend.device = device;
}

}  // namespace
}  // namespace fluxmarch::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro's.
NB_MODULE(_core, module) {
    using namespace fluxmarch;
    using namespace fluxmarch::python;
    // A simulation that lives to the end of the interpreter is no leak.
    nb::set_leak_warnings(false);
    PyObject* const error = PyErr_NewExceptionWithDoc(
        "fluxmarch.Error", "Bad input or a failed run, with the program's message.", nullptr, nullptr);
    module.attr("Error") = nb::handle(error);
    nb::register_exception_translator(translate_error, error);
    module.attr("version") = FLUXMARCH_VERSION;
    module.attr("most_threads") = most_threads;

    nb::class_<Watch>(module, "Watch")
        .def(nb::init())
        .def("begin", &Watch::begin)
        .def("stop", &Watch::stop)
        .def("state", &Watch::state)
        .def("take_warnings", &Watch::take_warnings);
    nb::class_<Request>(module, "Request")
        .def_static(
            "of_file", [](const std::filesystem::path& path) { return Request{find_case(path.string())}; },
            WithoutGil())
        .def_static("of_text",
                    [](const std::string& text) {
                        return Request{{"case", "<dict>", text}};
                    })
        .def_rw("overrides", &Request::overrides)
        .def_rw("folder", &Request::folder)
        .def("add_array", add_array)
        .def("choose_backend", choose_backend);
    define_cells(module);
    define_runs(module);
    define_studies(module);
}
