"""Slow work on threads, with progress and cancelling. Results arrive on the owner's thread."""

import queue
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from robogui.errors import RoboguiError
from robogui.workbench.signal import Signal

_Result = TypeVar("_Result")


class Cancelled(Exception):
    """Ends the work of a job that was cancelled or superseded."""


class Job:
    """The handle that work gets, to report through and to learn that it should end."""

    def __init__(self, jobs: "Jobs", partial: Callable[[Any], object] | None) -> None:
        self.fraction: float | None = None
        self.text = ""
        self.cancelled = False
        self.for_robot = False
        self.started = time.monotonic()
        self._jobs, self._partial = jobs, partial

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def progress(self, fraction: float | None, text: str = "") -> None:
        """Report how far the work is (None: not known), and end it if it was cancelled."""
        self.check()
        self.fraction, self.text = fraction, text or self.text

    def partial(self, result: Any) -> None:
        """Hand over an interim result."""
        self.check()
        if receive := self._partial:
            self._jobs.post(self, lambda: receive(result))


class Jobs:
    """At most one live job for each key: a new one supersedes the old, whose result is dropped."""

    def __init__(self, report: Callable[[RoboguiError], object]) -> None:
        self.changed = Signal()  # a job started or ended
        self.cancelled = Signal()  # (key): a job was cancelled, not superseded
        self.wake: Callable[[], object] = lambda: None  # asks the owner's thread to `deliver`
        self.running: dict[str, Job] = {}
        self._report = report
        self._mail: queue.SimpleQueue[tuple[Job, Callable[[], object]]] = queue.SimpleQueue()
        self._threads: dict[str, threading.Thread] = {}

    def run(
        self,
        key: str,
        work: Callable[[Job], _Result],
        done: Callable[[_Result], object],
        failed: Callable[[RoboguiError], object] | None = None,
        partial: Callable[[Any], object] | None = None,
        for_robot: bool = False,
    ) -> Job:
        """With `for_robot`, the job is cancelled when the robot is edited or replaced."""
        if key in self.running:
            self.running[key].cancelled = True
        job = self.running[key] = Job(self, partial)
        job.for_robot = for_robot
        earlier = self._threads.get(key)

        def finish(receive: Callable[[Any], object], outcome: object) -> None:
            del self.running[key]
            self.changed.emit()
            receive(outcome)

        def target() -> None:
            # Waiting for the superseded job keeps a burst of requests down to one busy thread.
            if earlier:
                earlier.join()
            receive: Callable[[Any], object]
            outcome: object
            try:
                job.check()
                receive, outcome = done, work(job)
            except RoboguiError as error:
                receive, outcome = failed or self._report, error
            except Exception as error:
                receive, outcome = _raise, error
            self.post(job, lambda: finish(receive, outcome))

        self._threads[key] = threading.Thread(target=target, name=key, daemon=True)
        self._threads[key].start()
        self.changed.emit()
        return job

    def cancel(self, key: str) -> None:
        if job := self.running.pop(key, None):
            job.cancelled = True
            self.cancelled.emit(key)
            self.changed.emit()

    def cancel_for_robot(self) -> None:
        for key in [key for key, job in self.running.items() if job.for_robot]:
            self.cancel(key)

    def post(self, job: Job, call: Callable[[], object]) -> None:
        if not job.cancelled:
            self._mail.put((job, call))
            self.wake()

    def deliver(self, timeout: float | None = None) -> None:
        """Run the callbacks that have arrived, waiting up to `timeout` seconds for the first."""
        while True:
            try:
                job, call = self._mail.get(timeout is not None, timeout)
            except queue.Empty:
                return
            timeout = None
            if not job.cancelled:
                call()

    def wait(self) -> None:
        """Block until every job has ended; for use without a window."""
        while self.running:
            self.deliver(0.1)

    def close(self, timeout: float = 3.0) -> None:
        """Cancel everything, and give the threads `timeout` seconds to notice."""
        for key in tuple(self.running):
            self.cancel(key)
        deadline = time.monotonic() + timeout
        for thread in self._threads.values():
            thread.join(max(0.0, deadline - time.monotonic()))


def _raise(error: Exception) -> None:
    raise error
