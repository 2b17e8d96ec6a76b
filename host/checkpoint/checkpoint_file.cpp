#include "host/checkpoint/checkpoint_file.hpp"

#include <cerrno>
#include <cstring>

#include <fmt/format.h>

#include "host/checkpoint/checkpoint_header.hpp"
#include "host/checkpoint/hdf5_file.hpp"
#include "host/files/whole_file.hpp"
#include "host/stepping/history.hpp"

namespace fluxmarch {
namespace {

Box shape_of(const Case& description) {
    return description.mesh ? Box{1, {{description.cell_count(), 1, 1}}} : description.box;
}

std::string array_name(const Case& description, std::size_t field) { return "state/" + description.total_name(field); }

// Moves the cells that one process deals with: its block of a box, or else the whole mesh.
class StateMover {
public:
    explicit StateMover(const Simulation& simulation) : StateMover(simulation, simulation.coordinator->local_block()) {}

    StateMover(const Simulation& simulation, const std::optional<LocalBlock>& block)
        : is_in_blocks(block.has_value()),
          case_(simulation.description),
          marcher_(block ? block->marcher : *simulation.marcher) {
        cut_into_slabs(block ? block->box : shape_of(case_));
    }

    const bool is_in_blocks;

    // Every rank has to make as many calls on a shared file as the others.
    void keep_step_with(Communicator& communicator) {
        slabs_.resize(static_cast<std::size_t>(communicator.largest(static_cast<double>(slabs_.size()))));
    }

    void write(Hdf5File& file) {
        for_each_slab([&](int field, const std::string& name, const Block& slab, Index first, double* values) {
            marcher_.read_state(field, first, slab.cell_count(), values);
            file.write(name, slab, values);
        });
    }

    void read(const Hdf5File& file) {
        for_each_slab([&](int field, const std::string& name, const Block& slab, Index first, double* values) {
            file.read(name, slab, values);
            marcher_.write_state(field, first, slab.cell_count(), values);
        });
    }

private:
    static constexpr Index most_cells = 1 << 17;

    // Each is whole planes, whole rows of one plane, or a stretch of one row.
    void cut_into_slabs(const Box& box) {
        Triple<Index> size{};
        Block places;
        Index room = most_cells;
        for (int axis = 0; axis < 3; room /= box.cells[axis++]) {
            size[axis] = clamp<Index>(room, 1, box.cells[axis]);
            places.end[axis] = divide_up(box.cells[axis], size[axis]);
        }
        const Block all = box.cells_in_whole();
        places.for_each_cell([&](const Triple<Index>& place) {
            Block& slab = slabs_.emplace_back(all);
            for (int axis = 0; axis < 3; ++axis) {
                const Index low = all.begin[axis] + place[axis] * size[axis];
                slab = slab.cut(axis, low, low + size[axis]);
            }
        });
    }

    template <class Visit>
    void for_each_slab(const Visit& visit) const {
        List<double> values = List<double>::filled(slabs_.front().cell_count());
        for (std::size_t field = 0; field < case_.fields.size(); ++field) {
            Index first = 0;
            for (const Block& slab : slabs_) {
                visit(static_cast<int>(field), array_name(case_, field), slab, first, values.data());
                first += slab.cell_count();
            }
        }
    }

    const Case& case_;
    Marcher& marcher_;
    std::vector<Block> slabs_;
};

void writing_to(const std::filesystem::path& shown, const std::function<void()>& work) {
    try {
        work();
    } catch (const Hdf5Error& error) {
        errno = error.error_number;
        fail_to_write(shown);
    }
}

void reading_from(const std::filesystem::path& path, Communicator& communicator,
                  const std::function<void(const Hdf5File&)>& work) {
    communicator.on_each_rank([&] {
        try {
            work(Hdf5File::open_to_read(path));
        } catch (const Hdf5Error& error) {
            throw InputError(fmt::format("cannot read {} ({})", path.string(), std::strerror(error.error_number)));
        }
    });
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const std::filesystem::path& shown, const Archive& archive,
                      const Simulation& simulation, bool has_ended) {
    const Case& description = simulation.description;
    StateMover mover(simulation);
    // Rank 0 lays the file out and claims its room, so a full disk is found before the other ranks join in.
    simulation.coordinator->gather_on_root([&] {
        writing_to(shown, [&] {
            Hdf5File file = Hdf5File::create(path, checkpoint_header_bytes, checkpoint_format);
            file.write(archive);
            for (std::size_t field = 0; field < description.fields.size(); ++field) {
                file.add_array(array_name(description, field), shape_of(description));
            }
            if (!mover.is_in_blocks) {
                mover.write(file);
            }
            file.close();
        });
        if (mover.is_in_blocks) {
            claim_room(path, shown);
        }
    });
    if (mover.is_in_blocks) {
        mover.keep_step_with(simulation.communicator);
        writing_to(shown, [&] {
            Hdf5File file = Hdf5File::open_together(path, simulation.communicator);
            mover.write(file);
            file.close();
        });
    }
    write_checkpoint_header(path, shown, {checkpoint_format, has_ended}, simulation.communicator);
}

Archive read_archive(const std::filesystem::path& path, Communicator& communicator) {
    Archive archive;
    reading_from(path, communicator, [&](const Hdf5File& file) {
        const std::string probes = History::probes_column;
        archive = file.read(communicator.is_root() ? Names{"state", probes} : Names{"state", probes, "film"});
        if (communicator.is_root()) {
            archive.long_columns[probes] = {file.read_long_column(probes)};
        }
    });
    return archive;
}

void read_state(const std::filesystem::path& path, const Simulation& simulation) {
    reading_from(path, simulation.communicator, [&](const Hdf5File& file) { StateMover(simulation).read(file); });
}

}  // namespace fluxmarch
