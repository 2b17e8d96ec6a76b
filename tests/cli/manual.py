"""The manual's pages, and its commands, each under the test that runs it."""

import re

from program import ROOT

PAGES = {
    path: path.read_text() for path in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md")))
}
PLACEHOLDERS = {"CASE": "sine-wave", "NAME": "sine-wave", "FILE": "configs/meshes/annulus.msh", "N": "2"}
IS_COMMAND = (
    r"(\w+=\S+ )?((build/)?fluxmarch |(scripts|bench|build/tests|\.ci)/[\w/-]+(\.py)?( |$)|(cmake|ctest|mpirun) )"
)
# A command goes to the first that matches.
RUNNERS = {
    "checks": r"(\.ci/run|scripts/(test( --cuda)?|test-packages|test-builds|lint|package|kernel_report\.py)"
    r"|bench/gpu_counts\.py)$",
    "deb": r"sudo apt install ",
    "tarball": r"tar -xf ",
    "fetch content": r"cmake .*\bfetched\b",
    # test_gpu_report.py runs it, on the simulator.
    "gpu report": r"scripts/gpu-report$",
    "conda": r"conda ",
    "wheel": r"pip install \S+\.whl",
    "pip": r"pip install ",
    "builds": r"(\w+=\S+ )?scripts/|git clone |cmake .*--preset |ctest |bench/(peers/run|release\.py|local_steps\.py)",
    "docs": r"",
}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands_in(text):
    for block, span in re.findall(r"^```sh\n(.*?)^```|^```.*?^```|`([^`]+)`", text, re.MULTILINE | re.DOTALL):
        if block:
            yield from [block] if block.startswith("#!") else block.splitlines()
        elif re.match(IS_COMMAND, span):
            yield re.sub(r"\b[A-Z]+\b", lambda word: PLACEHOLDERS.get(word[0], word[0]), span)


def without_comment(command):
    return command.split("  #")[0].strip()


def runner_of(command):
    return next(runner for runner, pattern in RUNNERS.items() if re.match(pattern, without_comment(command)))


def commands_for(runner):
    """In the manual's order, each once."""
    commands = dict.fromkeys(command for text in PAGES.values() for command in commands_in(text))
    return [command for command in commands if runner_of(command) == runner]
