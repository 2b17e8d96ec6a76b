"""The one thread that runs all kernels, since Kokkos keeps its pool with the thread that started it.

A caller only waits, so it can take a signal, show progress and give warnings in the usual ways.
"""

import atexit
import inspect
import os
import queue
import threading
import warnings
from collections.abc import Callable
from concurrent import futures
from typing import TypeVar

from ._core import Error, Watch
from ._progress import ProgressBar

Answer = TypeVar("Answer")
SECONDS_BETWEEN_LOOKS = 0.1


class Worker:
    def __init__(self, is_in_fork: bool) -> None:
        # Whether the process was copied from one whose kernels had started.
        self.is_in_fork = is_in_fork
        # Its `put` is safe even inside a finalizer.
        self.jobs: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self.thread = threading.Thread(target=self._serve, name="fluxmarch", daemon=True)
        self.watch: Watch | None = None
        self.is_ending = False
        self._starting = threading.Lock()

    def submit(self, work: Callable[[], Answer], watch: Watch) -> futures.Future[Answer]:
        with self._starting:
            if self.thread.ident is None:
                self.thread.start()
        if not self.thread.is_alive():
            raise Error("Python is shutting down, and no run can start")
        future: futures.Future[Answer] = futures.Future()

        def job() -> None:
            if future.set_running_or_notify_cancel():
                self.watch = watch
                watch.begin()
                try:
                    future.set_result(work())
                except Exception as error:
                    future.set_exception(error.with_traceback(None))

        self.jobs.put(job)
        return future

    def _serve(self) -> None:
        while (job := self.jobs.get()) is not None:
            job()
            # It holds the answer, which may be large.
            del job

    def shut_down(self) -> None:
        self.is_ending = True
        self.jobs.put(None)
        while self.thread.is_alive():
            if self.watch is not None:
                self.watch.stop()
            self.thread.join(SECONDS_BETWEEN_LOOKS)


current = Worker(is_in_fork=False)


def start_afresh() -> None:
    global current
    current = Worker(current.is_in_fork or current.thread.ident is not None)


os.register_at_fork(after_in_child=start_afresh)
atexit.register(lambda: current.shut_down())


def usable_backend(name: str) -> str:
    """Neither OpenMP's threads nor CUDA outlive a fork."""
    if not current.is_in_fork or name.lower() not in ("auto", "openmp", "cuda"):
        return name
    if name.lower() == "auto":
        return "serial"
    raise Error(f"{name} cannot run in a process that was forked after a run. Use serial, or the start method spawn")


def warn(message: str) -> None:
    """In the name of the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def call(work: Callable[[], Answer], watch: Watch | None = None, quiet: bool = True) -> Answer:
    watch = watch or Watch()
    future = current.submit(work, watch)
    bar = ProgressBar()
    try:
        while True:
            is_done = futures.wait([future], SECONDS_BETWEEN_LOOKS).done
            if current.is_ending:
                # Ends a daemon thread without a traceback.
                raise SystemExit
            for message in watch.take_warnings():
                bar.clear()
                warn(message)
            if is_done:
                return future.result()
            label, share = watch.state()
            if label and not quiet:
                bar.show(label, share)
    finally:
        # After Ctrl-C the run ends with the step in hand, and writes what it was to write.
        while not future.cancel() and not future.done():
            watch.stop()
            futures.wait([future], SECONDS_BETWEEN_LOOKS)
        bar.clear()
