#!/usr/bin/env python3
"""Lists the registers of each CUDA kernel, from what ptxas said as `scripts/setup --cuda` compiled it.

It fails if a kernel of the stages spills, or if a sweep of an unstructured mesh in single precision holds any double
arithmetic. A box's kernel also keeps the budgets, in double, so bench/gpu_counts.py counts what it runs of that.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

SWEEPS = ("GatherKernel", "VertexKernel", "GradientKernel", "ClusterKernel")
STAGE_KERNELS = (*SWEEPS, "BoundaryKernel", "TileKernel")
# The accounts of the functions that a kernel calls follow its own.
ACCOUNT = re.compile(
    r"Compiling entry function '(\w+)'.*?(\d+) bytes stack frame(.*?Used (\d+) registers.*?)(?=Compiling entry|\Z)",
    re.DOTALL,
)


@dataclass(frozen=True, order=True)
class Kernel:
    precision: str
    name: str
    registers: int
    stack_bytes: int
    spilled_bytes: int
    double_instructions: int

    def fault(self) -> str:
        if self.spilled_bytes and any(part in self.name for part in STAGE_KERNELS):
            return "spills"
        if self.precision == "single" and self.double_instructions and any(part in self.name for part in SWEEPS):
            return "has double arithmetic"
        return ""


def short_name(symbol: str) -> str:
    """The part of a symbol that is ours, without Kokkos's launcher around it."""
    name = subprocess.run(["c++filt", symbol], capture_output=True, text=True, check=True).stdout.strip()
    ours = re.search(r"fluxmarch::.*?(?=, Kokkos::(Range|Team)Policy)", name)
    return re.sub(r"fluxmarch::|launch::|\(anonymous namespace\)::| (?=>)", "", ours[0] if ours else name[:100])


def read_kernels(report: Path) -> Iterator[Kernel]:
    precision = "single" if "cuda_single" in str(report) else "double"
    entries = re.split(r"\.entry\s+(\w+)", report.with_suffix(".ptx").read_text())
    # Helper functions may follow a kernel, whose own body ends at the first brace in the margin.
    code = {symbol: text.split("\n}\n")[0] for symbol, text in zip(entries[1::2], entries[2::2], strict=True)}
    for symbol, stack, rest, registers in ACCOUNT.findall(report.read_text()):
        spilled = sum(map(int, re.findall(r"(\d+) bytes spill stores", rest)))
        doubles = len(re.findall(r"^\s*(?:add|sub|mul|div|fma|min|max|setp|cvt)\.\S*f64", code[symbol], re.MULTILINE))
        yield Kernel(precision, short_name(symbol), int(registers), int(stack), spilled, doubles)


def main() -> int:
    reports = (Path(__file__).resolve().parents[1] / "build/cuda").rglob("*.ptxas")
    kernels = sorted({kernel for report in reports for kernel in read_kernels(report)})
    print("precision  registers  stack  spilled  double ops  kernel")
    for kernel in kernels:
        print(
            f"{kernel.precision:9}  {kernel.registers:9}  {kernel.stack_bytes:5}  {kernel.spilled_bytes:7}"
            f"  {kernel.double_instructions:10}  {kernel.name}"
        )
    faults = [f"{kernel.name} {kernel.fault()} in {kernel.precision}" for kernel in kernels if kernel.fault()]
    faults += [
        f"no {part} was compiled in {precision}; run scripts/setup --cuda"
        for part in STAGE_KERNELS
        for precision in ("double", "single")
        if not any(part in kernel.name and kernel.precision == precision for kernel in kernels)
    ]
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
