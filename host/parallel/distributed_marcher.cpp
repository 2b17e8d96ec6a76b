#include "host/parallel/distributed_marcher.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace fluxmarch {
namespace {

// What a rank adds for a cell that it does not own. It leaves any number as it is, even the sign of a zero.
constexpr double no_value = -0.0;

}  // namespace

DistributedMarcher::DistributedMarcher(const Case& description, const Problem& problem, Communicator& communicator,
                                       Subdomain subdomain, std::unique_ptr<Marcher> own)
    : case_(description),
      communicator_(communicator),
      subdomain_(std::move(subdomain)),
      own_(std::move(own)),
      rates_change_(problem.rates_or_waves_change()) {}

void DistributedMarcher::expect_statistics(bool is_due, double time) {
    expects_statistics_ = false;
    time_of_statistics_ = is_due || agreed_.stops ? 0 : time;
}

ControlFlags DistributedMarcher::raise_flags(const ControlFlags& flags) {
    raised_ = raised_ | flags;
    return agreed_;
}

void DistributedMarcher::reduce_over_ranks(bool with_statistics) {
    std::vector<FieldStatistics> fields = with_statistics ? own_->statistics() : std::vector<FieldStatistics>{};
    std::vector<double> probes;
    for (const Index probe : case_.output.probes) {
        for (int field = 0; field < static_cast<int>(fields.size()); ++field) {
            probes.push_back(pick_own(field, List<Index>{probe}).front());
        }
    }
    if (with_statistics && !own_fault_) {
        own_fault_ = own_->take_fault();
    }
    Rates rates = own_->rates();
    double stops = raised_.stops ? 1 : 0;
    double saves = raised_.saves ? 1 : 0;
    double has_fault = own_fault_ ? 1 : 0;
    std::vector<ClassRates> of_classes = own_->class_rates();
    std::vector<double*> entries{&stops, &saves, &has_fault};
    const auto add_rates = [&](Rates& own) {
        entries.insert(entries.end(),
                       {&own.total, &own.convective, &own.diffusive, &own.cell_peclet, &own.directional});
    };
    add_rates(rates);
    for (ClassRates& own : of_classes) {
        add_rates(own.present);
        add_rates(own.peak);
    }
    for (FieldStatistics& field : fields) {
        field.min = -field.min;
        entries.insert(entries.end(), {&field.min, &field.max, &field.supply});
    }
    const std::size_t maxima = entries.size();
    for (FieldStatistics& field : fields) {
        entries.insert(entries.end(), {&field.total, &field.absolute_total, &field.inflow});
        for (BoundaryFlow& flow : field.boundaries) {
            entries.insert(entries.end(), {&flow.amount, &flow.rate});
        }
    }
    for (double& value : probes) {
        entries.push_back(&value);
    }

    std::vector<double> values(entries.size());
    std::transform(entries.begin(), entries.end(), values.begin(), [](const double* entry) { return *entry; });
    communicator_.merge(values, maxima);
    for (std::size_t entry = 0; entry < entries.size(); ++entry) {
        *entries[entry] = values[entry];
    }

    for (FieldStatistics& field : fields) {
        field.min = -field.min;
    }
    rates_ = rates;
    class_rates_ = std::move(of_classes);
    agreed_ = {stops > 0, saves > 0};
    statistics_ = std::move(fields);
    probes_ = std::move(probes);
    is_free_of_faults_ = with_statistics && has_fault == 0;
}

void DistributedMarcher::forget_state() {
    if (rates_change_) {
        rates_.reset();
    }
    statistics_.clear();
    probes_.clear();
    is_free_of_faults_ = false;
    expects_statistics_ = false;
}

Rates DistributedMarcher::rates() {
    if (!rates_) {
        reduce_over_ranks(expects_statistics_);
    }
    return *rates_;
}

std::vector<ClassRates> DistributedMarcher::class_rates() {
    rates();
    return class_rates_;
}

void DistributedMarcher::step(const TimeStep& step) {
    own_->step(step);
    forget_state();
    expects_statistics_ = time_of_statistics_ >= 0 && step.new_time >= time_of_statistics_;
}

std::vector<FieldChange> DistributedMarcher::changes() {
    std::vector<FieldChange> fields = own_->changes();
    std::vector<double> values;
    for (const FieldChange& field : fields) {
        values.insert(values.end(), {-field.min, field.max, field.largest});
    }
    communicator_.merge(values, values.size());
    for (std::size_t field = 0; field < fields.size(); ++field) {
        fields[field] = {-values[3 * field], values[3 * field + 1], values[3 * field + 2]};
    }
    return fields;
}

// A step's accounts are taken back whole, even if statistics have emptied them since.
void DistributedMarcher::undo_step() {
    own_->undo_step();
    forget_state();
}

void DistributedMarcher::restore() {
    own_->restore();
    forget_state();
    time_of_statistics_ = -1;
}

std::vector<FieldStatistics> DistributedMarcher::statistics() {
    if (statistics_.empty()) {
        reduce_over_ranks(true);
    }
    expects_statistics_ = false;
    return std::exchange(statistics_, {});
}

std::vector<double> DistributedMarcher::boundary_rates(double dt) {
    std::vector<double> rates = own_->boundary_rates(dt);
    communicator_.merge(rates, 0);
    return rates;
}

std::vector<ErrorNorms> DistributedMarcher::errors(double time) {
    std::vector<ErrorNorms> fields = own_->errors(time);
    is_free_of_faults_ = false;
    for (ErrorNorms& norms : fields) {
        std::vector<double> values{norms.linf, norms.l1 * subdomain_.measure, norms.l2 * norms.l2 * subdomain_.measure,
                                   subdomain_.measure};
        communicator_.merge(values, 1);
        norms = {values[1] / values[3], std::sqrt(values[2] / values[3]), values[0]};
    }
    return fields;
}

std::optional<FormulaFault> DistributedMarcher::take_fault() {
    if (is_free_of_faults_) {
        return std::nullopt;
    }
    announce({Call::take_fault});
    const std::optional<FormulaFault> own = own_fault_ ? std::exchange(own_fault_, std::nullopt) : own_->take_fault();
    const double earliest = -communicator_.largest(own ? -own->time : -HUGE_VAL);
    if (std::isinf(earliest)) {
        return std::nullopt;
    }
    FormulaFault fault = own.value_or(FormulaFault{});
    communicator_.broadcast(&fault, sizeof(fault), communicator_.first_where(own && own->time == earliest));
    return fault;
}

std::vector<double> DistributedMarcher::take_flux_fault() {
    if (!case_.equation.info.is_formula) {
        return {};
    }
    announce({Call::take_flux_fault});
    std::vector<double> state = own_->take_flux_fault();
    const int first = communicator_.first_where(!state.empty());
    if (first < communicator_.size) {
        state.resize(static_cast<std::size_t>(case_.equation.group_size()));
        communicator_.broadcast(state.data(), state.size() * sizeof(double), first);
    }
    return state;
}

void DistributedMarcher::gather(const Request& request, double* values) {
    announce(request);
    const Index first = subdomain_.owned_before(request.first);
    List<double> own = List<double>::filled(subdomain_.owned_before(request.first + request.count) - first);
    own_->wait();
    if (request.call == Call::read_exact) {
        own_->read_exact(first, own.count(), own.data());
    } else {
        (*own_.*(request.call == Call::read ? &Marcher::read : &Marcher::read_state))(request.field, first, own.count(),
                                                                                      own.data());
    }
    List<double> all = List<double>::filled(request.count, no_value);
    for (Index cell = 0; cell < own.count(); ++cell) {
        all[subdomain_.number_in_whole(first + cell) - request.first] = own[cell];
    }
    communicator_.merge(all, 0);
    std::copy(all.begin(), all.end(), values);
}

void DistributedMarcher::read(int field, Index first, Index count, double* values) {
    const std::vector<Index>& probes = case_.output.probes;
    const auto probe = std::find(probes.begin(), probes.end(), first);
    if (count == 1 && probe != probes.end() && !probes_.empty()) {
        *values = probes_.data()[(probe - probes.begin()) * static_cast<Index>(case_.fields.size()) + field];
    } else {
        gather({Call::read, field, first, count}, values);
    }
}

void DistributedMarcher::read_exact(Index first, Index count, double* values) {
    gather({Call::read_exact, 0, first, count}, values);
}

void DistributedMarcher::read_state(int field, Index first, Index count, double* values) {
    gather({Call::read_state, field, first, count}, values);
}

void DistributedMarcher::sample_exact(int field, double time) {
    announce({Call::sample_exact, field, 0, 0, time});
    own_->sample_exact(field, time);
    is_free_of_faults_ = false;
}

Index DistributedMarcher::sample_rates() {
    const Index own = own_->sample_rates();
    double rate = 0;
    own_->read_exact(own, 1, &rate);
    const bool is_fastest = rate >= share_of_largest_rate * communicator_.largest(rate);
    const Index cell = is_fastest ? subdomain_.number_in_whole(own) : case_.cell_count() - 1;
    return static_cast<Index>(-communicator_.largest(-static_cast<double>(cell)));
}

std::vector<double> DistributedMarcher::pick_own(int field, const List<Index>& cells) {
    List<Index> own;
    List<Id> positions;
    for (Id position = 0; position < cells.count(); ++position) {
        if (const Index number = subdomain_.owned_before(cells[position]);
            subdomain_.owned_before(cells[position] + 1) > number) {
            own.push_back(number);
            positions.push_back(position);
        }
    }
    List<double> picked(own.size());
    own_->wait();
    own_->pick(field, own, picked.data());
    std::vector<double> values(cells.size(), no_value);
    for (Id entry = 0; entry < own.count(); ++entry) {
        values.data()[positions[entry]] = picked[entry];
    }
    return values;
}

void DistributedMarcher::pick(int field, const List<Index>& cells, double* values) {
    announce({Call::pick, field, 0, cells.count()});
    List<Index> wanted = cells;
    communicator_.broadcast(wanted.data(), wanted.size() * sizeof(Index), 0);
    std::vector<double> all = pick_own(field, wanted);
    communicator_.merge(all, 0);
    std::copy(all.begin(), all.end(), values);
}

void DistributedMarcher::write_state(int field, Index first, Index count, const double* values) {
    const Index begin = subdomain_.owned_before(first);
    List<double> own = List<double>::filled(subdomain_.owned_before(first + count) - begin);
    for (Index cell = 0; cell < own.count(); ++cell) {
        own[cell] = values[subdomain_.number_in_whole(begin + cell) - first];
    }
    own_->write_state(field, begin, own.count(), own.data());
}

RestartState DistributedMarcher::restart_state() {
    const RestartState own = own_->restart_state();
    std::vector<double> values{own.forward_rate, own.backward_rate, own.flushes_subnormals ? 1.0 : 0.0};
    communicator_.merge(values, values.size());
    return {rates(), values[0], values[1], values[2] > 0};
}

void DistributedMarcher::resume(double time, const std::optional<RestartState>& restart) {
    own_->resume(time, restart);
    forget_state();
}

void DistributedMarcher::write(int /*field*/, const double* /*values*/) {
    throw std::logic_error("a whole field was written on several ranks");
}

SteadyView& DistributedMarcher::steady() { throw std::logic_error("a steady case was set up on several ranks"); }

void DistributedMarcher::announce(Request request) {
    if (is_leading_) {
        communicator_.broadcast(&request, sizeof(request), 0);
    }
}

void DistributedMarcher::answer_requests() {
    for (Request request;;) {
        communicator_.broadcast(&request, sizeof(request), 0);
        List<double> unused = List<double>::filled(request.count);
        switch (request.call) {
        case Call::leave:
            return;
        case Call::pick:
            pick(request.field, List<Index>::filled(request.count), unused.data());
            break;
        case Call::sample_exact:
            sample_exact(request.field, request.time);
            break;
        case Call::take_fault:
            take_fault();
            break;
        case Call::take_flux_fault:
            take_flux_fault();
            break;
        default:
            gather(request, unused.data());
        }
    }
}

std::optional<LocalBlock> DistributedMarcher::local_block() {
    if (!subdomain_.block) {
        return std::nullopt;
    }
    return LocalBlock{*subdomain_.block, subdomain_.blocks, *own_};
}

void DistributedMarcher::gather_on_root(const std::function<void()>& work) {
    if (!communicator_.is_root()) {
        answer_requests();
    }
    communicator_.on_root([&] {
        const auto release = [&](DistributedMarcher* /*marcher*/) {
            announce({});
            is_leading_ = false;
        };
        const std::unique_ptr<DistributedMarcher, decltype(release)> until_the_end(this, release);
        is_leading_ = true;
        work();
    });
}

}  // namespace fluxmarch
