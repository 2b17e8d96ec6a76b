#pragma once
// The marchers of all ranks as one, over the whole mesh. Each rank makes the same calls and gets the same answers.
// All that the ranks must agree on after a step travels in one reduction.
#include "host/case/case.hpp"
#include "host/parallel/coordinator.hpp"
#include "host/parallel/subdomain.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class DistributedMarcher final : public Marcher, public Coordinator {
public:
    DistributedMarcher(const Case& description, const Problem& problem, Communicator& communicator, Subdomain subdomain,
                       std::unique_ptr<Marcher> own);

    void expect_statistics(bool is_due, double time) override;
    ControlFlags raise_flags(const ControlFlags& flags) override;
    ControlFlags agreed_flags() const override { return agreed_; }
    void clear_checkpoint_flag() override { raised_.saves = agreed_.saves = false; }
    void gather_on_root(const std::function<void()>& work) override;
    std::optional<LocalBlock> local_block() override;

    Rates rates() override;
    std::vector<ClassRates> class_rates() override;
    void step(const TimeStep& step) override;
    std::vector<FieldChange> changes() override;
    void undo_step() override;
    void save() override { own_->save(); }
    void restore() override;
    std::vector<FieldStatistics> statistics() override;
    std::vector<double> boundary_rates(double dt) override;
    std::vector<ErrorNorms> errors(double time) override;
    std::optional<FormulaFault> take_fault() override;
    std::vector<double> take_flux_fault() override;
    void read(int field, Index first, Index count, double* values) override;
    void sample_exact(int field, double time) override;
    void read_exact(Index first, Index count, double* values) override;
    Index sample_rates() override;
    void pick(int field, const List<Index>& cells, double* values) override;
    void read_state(int field, Index first, Index count, double* values) override;
    void write_state(int field, Index first, Index count, const double* values) override;
    RestartState restart_state() override;
    void resume(double time, const std::optional<RestartState>& restart) override;
    void wait() override { own_->wait(); }
    // Only studies and steady cases use these, and they run on one rank.
    void write(int field, const double* values) override;
    SteadyView& steady() override;

private:
    enum class Call { read, read_exact, read_state, pick, sample_exact, take_fault, take_flux_fault, leave };

    struct Request {
        Call call = Call::leave;
        int field = 0;
        Index first = 0;
        Index count = 0;
        double time = 0;
    };

    void announce(Request request);
    void answer_requests();
    void gather(const Request& request, double* values);
    std::vector<double> pick_own(int field, const List<Index>& cells);
    void reduce_over_ranks(bool with_statistics);
    void forget_state();

    const Case& case_;
    Communicator& communicator_;
    Subdomain subdomain_;
    std::unique_ptr<Marcher> own_;
    bool rates_change_;
    bool is_leading_ = false;
    bool expects_statistics_ = false;
    double time_of_statistics_ = -1;
    ControlFlags raised_;
    ControlFlags agreed_;
    std::optional<FormulaFault> own_fault_;
    // What the last reduction has told of the present state.
    std::optional<Rates> rates_;
    std::vector<ClassRates> class_rates_;
    std::vector<FieldStatistics> statistics_;
    std::vector<double> probes_;
    bool is_free_of_faults_ = false;
};

}  // namespace fluxmarch
