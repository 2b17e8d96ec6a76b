"""Each limit is refused with both numbers, under caps of 1 GB of memory and one second of the processor."""

import resource

from program import ProgramTest, overrides


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    resource.setrlimit(resource.RLIMIT_CPU, (1, 1))


class Limits(ProgramTest):
    def assert_refused(self, words, message):
        self.assertRegex(self.call("run", *words, "--threads", "2", code=2, preexec_fn=cap).stderr, message)
        self.assertFalse((self.folder / "out").exists())

    def test_the_size_of_a_case(self):
        case = self.call("cases", "sine-wave").stdout.encode()
        (self.folder / "large.toml").write_bytes(case.ljust(2**24 + 1, b"\n"))
        self.assert_refused(["large.toml"], "16,777,217 bytes.*16 MB")
        self.assert_refused(["/dev/zero"], "over 16,777,216 bytes.*16 MB")
        (self.folder / "large.toml").write_bytes(case.ljust(2**24, b"\n"))
        self.call("run", "large.toml")

    def test_the_length_and_the_depth_of_a_formula(self):
        self.assert_refused(["sine-wave", "--set", "initial.q=x" + "+x" * 5000], "10001 characters.*10000")
        self.assert_refused(["sine-wave", "--set", f"initial.q={'(' * 201}x{')' * 201}"], "201 deep.*200")
        self.call("run", "sine-wave", "--set", f"initial.q={'(' * 200}x{')' * 200}".ljust(10010))

    def test_max_steps(self):
        for settings, message in (
            (["time.steps=1000000001"], "1,000,000,001 steps.*1000000000"),
            (["time.end=1e9"], "steps.*1000000000"),
            (["time={end=1, dt=0.001, max_steps=999}"], "1,000 steps.*999"),
            (["time.end=1e9", "mesh.cells=1e7"], "steps.*1000000000"),
        ):
            self.assert_refused(["sine-wave", *overrides(*settings)], message)

    def test_the_memory_that_is_free(self):
        for case, *settings in (
            ("sine-wave", "mesh.cells=1e8"),
            ("sine-wave", "mesh.cells=1e8", "mesh.faces_x=s^2"),
            ("gaussian-3d", "mesh.cells=[1e6,1e6,1e6]"),
            ("four-quadrants", "mesh.cells=[4000,4000]"),
            ("rotating-cone", "mesh.cells=[4000,4000]", "mesh.elements=triangles"),
            ("square-plate", "mesh.cells=[4000,4000]"),
        ):
            self.assert_refused([case, *overrides(*settings)], r"[\d.]+ [GTPE]B of memory.* [\d.]+ MB is free")
        (self.folder / "list.toml").write_text("mesh.faces_x = [" + "1," * 8_000_000 + "]")
        self.assert_refused(["list.toml"], r"[\d.]+ GB of memory.* [\d.]+ MB is free")
        with (self.folder / "large").open("w") as file:
            file.truncate(2 * 10**9)
        self.assert_refused(["sine-wave", "--set", "mesh.file=large"], r"2,000,000,000 bytes.* \d+ MB")
        self.assert_refused(["sine-wave", "--set", "initial.file=large"], "17 MB or more.* 16 MB")
