#include "host/checkpoint/hdf5_file.hpp"

#include <algorithm>
#include <cerrno>
#include <exception>

#include <hdf5.h>

namespace fluxmarch {
namespace {

constexpr Index numbers_of_a_transfer = 1 << 17;

template <class Result>
Result checked(Result result) {
    if (result < 0) {
        throw Hdf5Error();
    }
    return result;
}

Hdf5Handle property_list(hid_t kind) { return Hdf5Handle(H5Pcreate(kind)); }

// It must be the first call on HDF5, which would crash at exit on a file that it could not close.
Hdf5Handle file_access() {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    Hdf5Handle access = property_list(H5P_FILE_ACCESS);
    // The folder has a lock, and many file systems of clusters refuse this one.
    checked(H5Pset_file_locking(access, false, true));
    errno = 0;
    return access;
}

Hdf5Handle new_dataset(hid_t file, const std::string& name, hid_t type, const std::vector<hsize_t>& shape) {
    const Hdf5Handle links = property_list(H5P_LINK_CREATE);
    const Hdf5Handle layout = property_list(H5P_DATASET_CREATE);
    checked(H5Pset_create_intermediate_group(links, 1));
    checked(H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY));
    checked(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
    const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    return Hdf5Handle(H5Dcreate2(file, name.c_str(), type, space, links, layout, H5P_DEFAULT));
}

// HDF5 lists the fastest axis last.
std::vector<hsize_t> slowest_first(const Triple<Index>& counts, int dimension) {
    return {std::make_reverse_iterator(counts.items + dimension), std::make_reverse_iterator(counts.items)};
}

// Calls move(dataset, cells in memory, cells in the file).
template <class Move>
void with_selection(hid_t file, const std::string& name, const Block& cells, const Move& move) {
    Hdf5Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
    const Hdf5Handle in_file(H5Dget_space(dataset));
    const int dimension = std::min(checked(H5Sget_simple_extent_ndims(in_file)), 3);
    const std::vector<hsize_t> counts = slowest_first(cells.extent(), dimension);
    const Hdf5Handle in_memory(H5Screate_simple(dimension, counts.data(), nullptr));
    if (cells.is_empty()) {
        checked(H5Sselect_none(in_memory));
        checked(H5Sselect_none(in_file));
    } else {
        checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, slowest_first(cells.begin, dimension).data(), nullptr,
                                    counts.data(), nullptr));
    }
    checked(move(dataset, in_memory, in_file));
    dataset.close();
}

void read_group(hid_t file, const std::string& group, const std::vector<std::string>& left_out, Archive& archive) {
    std::vector<std::string> names;
    const auto note = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
    };
    checked(H5Literate_by_name(file, ("/" + group).c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names,
                               H5P_DEFAULT));
    for (const std::string& member : names) {
        const std::string name = group + member;
        if (std::count(left_out.begin(), left_out.end(), name) > 0) {
            continue;
        }
        const Hdf5Handle object(H5Oopen(file, name.c_str(), H5P_DEFAULT));
        if (H5Iget_type(object) == H5I_GROUP) {
            read_group(file, name + "/", left_out, archive);
        } else if (const Hdf5Handle type(H5Dget_type(object)); H5Tget_class(type) == H5T_STRING) {
            std::vector<char> letters(H5Dget_storage_size(object) + 1);
            checked(H5Dread(object, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, letters.data()));
            archive.texts[name] = letters.data();
        } else {
            std::vector<double>& column = archive.columns[name];
            column.resize(
                static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(object))))));
            checked(H5Dread(object, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, column.data()));
        }
    }
}

}  // namespace

Hdf5Error::Hdf5Error() : std::runtime_error("HDF5 failed"), error_number(errno != 0 ? errno : EIO) {}

Hdf5Handle::Hdf5Handle(std::int64_t id) : id_(checked(id)) {}

// After an error nothing is closed, since that could wait for other ranks or fail again. The program ends anyway.
Hdf5Handle::~Hdf5Handle() {
    if (id_ >= 0 && std::uncaught_exceptions() == 0) {
        H5Idec_ref(id_);
    }
}

void Hdf5Handle::close() { checked(H5Idec_ref(std::exchange(id_, -1))); }

Hdf5File Hdf5File::create(const std::filesystem::path& path, std::size_t user_bytes, int format) {
    const Hdf5Handle access = file_access();
    // Small groups then take little room, and every HDF5 since 1.8 reads the file.
    checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    const Hdf5Handle creation = property_list(H5P_FILE_CREATE);
    checked(H5Pset_userblock(creation, user_bytes));
    Hdf5Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access));
    const Hdf5Handle attribute(
        H5Acreate2(file, "format", H5T_STD_I32LE, Hdf5Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute, H5T_NATIVE_INT, &format));
    return {std::move(file), property_list(H5P_DATASET_XFER)};
}

Hdf5File Hdf5File::open_to_read(const std::filesystem::path& path) {
    const Hdf5Handle access = file_access();
    return {Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access)), property_list(H5P_DATASET_XFER)};
}

Hdf5File Hdf5File::open_together(const std::filesystem::path& path, Communicator& communicator) {
    const Hdf5Handle access = file_access();
    Hdf5Handle transfer = property_list(H5P_DATASET_XFER);
    communicator.share_file(access, transfer);
    return {Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access)), std::move(transfer)};
}

void Hdf5File::write(const Archive& archive) {
    const auto put = [&](const std::string& name, hid_t type, const std::vector<hsize_t>& shape, const void* values) {
        Hdf5Handle dataset = new_dataset(file_, name, type, shape);
        checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
        dataset.close();
    };
    for (const auto& [name, column] : archive.columns) {
        put(name, H5T_NATIVE_DOUBLE, {column.size()}, column.data());
    }
    for (const auto& [name, pieces] : archive.long_columns) {
        write_long_column(name, pieces);
    }
    for (const auto& [name, text] : archive.texts) {
        const Hdf5Handle type(H5Tcopy(H5T_C_S1));
        checked(H5Tset_size(type, text.size() + 1));
        checked(H5Tset_cset(type, H5T_CSET_UTF8));
        put(name, type, {}, text.c_str());
    }
}

void Hdf5File::write_long_column(const std::string& name, const std::vector<SpoolSlice>& pieces) {
    hsize_t size = 0;
    for (const SpoolSlice& piece : pieces) {
        size += piece.size();
    }
    new_dataset(file_, name, H5T_NATIVE_DOUBLE, {size}).close();
    Index written = 0;
    List<double> waiting;
    for (const SpoolSlice& piece : pieces) {
        const std::vector<double> numbers = piece.numbers();
        waiting.insert(waiting.end(), numbers.begin(), numbers.end());
        if (waiting.count() >= (&piece == &pieces.back() ? 1 : numbers_of_a_transfer)) {
            write(name, Block::row(written, written + waiting.count()), waiting.data());
            written += waiting.count();
            waiting.clear();
        }
    }
}

SpoolSlice Hdf5File::read_long_column(const std::string& name) const {
    const Hdf5Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
    const Index size = checked(H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(dataset))));
    const auto spool = std::make_shared<Spool>();
    for (Index first = 0; first < size; first += numbers_of_a_transfer) {
        List<double> numbers = List<double>::filled(std::min(numbers_of_a_transfer, size - first));
        read(name, Block::row(first, first + numbers.count()), numbers.data());
        spool->append(numbers);
    }
    return {spool, 0, spool->size()};
}

Archive Hdf5File::read(const std::vector<std::string>& left_out) const {
    Archive archive;
    archive.is_loading = true;
    read_group(file_, "", left_out, archive);
    return archive;
}

void Hdf5File::add_array(const std::string& name, const Box& shape) {
    new_dataset(file_, name, H5T_NATIVE_DOUBLE, slowest_first(shape.cells, shape.dimension)).close();
}

void Hdf5File::write(const std::string& name, const Block& cells, const double* values) {
    with_selection(file_, name, cells, [&](hid_t dataset, hid_t in_memory, hid_t in_file) {
        return H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, transfer_, values);
    });
}

void Hdf5File::read(const std::string& name, const Block& cells, double* values) const {
    with_selection(file_, name, cells, [&](hid_t dataset, hid_t in_memory, hid_t in_file) {
        return H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, transfer_, values);
    });
}

void Hdf5File::close() {
    checked(H5Fflush(file_, H5F_SCOPE_LOCAL));
    file_.close();
}

}  // namespace fluxmarch
