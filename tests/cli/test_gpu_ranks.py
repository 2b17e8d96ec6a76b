"""Which GPU each rank takes, and what all do when one has none, on the simulator."""

import json

from gpu import needs_cuda, simulator
from launcher import RANK, RanksTest, needs_mpi
from program import overrides

CASE = ["burgers-2d", *overrides("mesh.cells=[24,18]", "time.steps=3")]


@needs_cuda
class GpusOfRanks(RanksTest):
    def devices_taken(self, ranks, visible, *options):
        own_file = ["sh", "-c", f'PTXSIM_JSON=counts-{RANK}.json exec "$0" "$@"']
        summary = self.summary(ranks, *CASE, *options, wrapper=[*simulator("--devices", str(visible)), *own_file])
        self.assertEqual((summary["backend"], summary["ranks"], summary["warnings"]), ("cuda", ranks, []))
        return [json.loads((self.folder / f"counts-{rank}.json").read_text())["run"]["device"] for rank in range(ranks)]

    @needs_mpi
    def test_the_ranks_of_a_node_take_its_gpus_in_turn(self):
        self.assertEqual(self.devices_taken(3, 2), [0, 1, 0])
        self.assertEqual(self.devices_taken(2, 2, "--device", "1"), [1, 1])

    @needs_mpi
    def test_one_visible_gpu_for_each_task_gives_the_answer_of_one_rank(self):
        self.assertEqual(self.devices_taken(2, 1, "--out", "ranks"), [0, 0])
        self.call("run", *CASE, "--backend", "reference", "--out", "alone")
        self.assert_close_fields("alone", "ranks")

    @needs_mpi
    def test_all_take_the_cpu_if_one_has_to(self):
        one_is_busy = [*simulator(), "sh", "-c", f'[ {RANK} = 0 ] || export PTXSIM_DEFECT=busy; exec "$0" "$@"']
        summary = self.summary(2, *CASE, wrapper=one_is_busy)
        self.assertEqual(summary["backend"], "openmp")
        self.assertIn("on rank 1 the GPU cannot be used", summary["fallback_reason"])
        done = self.launch(2, "run", *CASE, "--backend", "cuda", wrapper=one_is_busy, code=2)
        self.assertIn("cannot be used", self.only_error(done))
