#pragma once
// The little of HDF5 that a checkpoint needs. Every function throws Hdf5Error, and leaves errno as HDF5 did.
#include <cstdint>
#include <filesystem>
#include <stdexcept>

#include "host/parallel/communicator.hpp"
#include "host/support/archive.hpp"

namespace fluxmarch {

struct Hdf5Error : std::runtime_error {
    Hdf5Error();
    int error_number;
};

// An open object of any kind.
class Hdf5Handle {
public:
    explicit Hdf5Handle(std::int64_t id);
    Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
    ~Hdf5Handle();

    operator std::int64_t() const { return id_; }  // NOLINT(google-explicit-constructor)
    void close();

private:
    std::int64_t id_;
};

class Hdf5File {
public:
    static Hdf5File create(const std::filesystem::path& path, std::size_t user_bytes, int format);
    static Hdf5File open_to_read(const std::filesystem::path& path);
    // All ranks open it, and must then make the same calls.
    static Hdf5File open_together(const std::filesystem::path& path, Communicator& communicator);

    void write(const Archive& archive);
    // All but the groups and columns that are left out.
    Archive read(const std::vector<std::string>& left_out) const;
    SpoolSlice read_long_column(const std::string& name) const;

    // An array of doubles in the shape of a box, with x fastest. Its place in the file is fixed at once.
    void add_array(const std::string& name, const Box& shape);
    void write(const std::string& name, const Block& cells, const double* values);
    void read(const std::string& name, const Block& cells, double* values) const;

    void close();

private:
    void write_long_column(const std::string& name, const std::vector<SpoolSlice>& pieces);

    Hdf5File(Hdf5Handle file, Hdf5Handle transfer) : file_(std::move(file)), transfer_(std::move(transfer)) {}

    Hdf5Handle file_;
    Hdf5Handle transfer_;
};

}  // namespace fluxmarch
