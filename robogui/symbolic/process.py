"""Derivations in a process of their own, which can be killed at any moment.

Run as a module, this is that process: it answers pickled requests until its input closes.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from robogui.errors import NoAnswerError, RoboguiError
from robogui.model.robot import Robot
from robogui.symbolic.derivation import Derivation, Progress, Request
from robogui.symbolic.tree import walk

_POLL = 0.03  # seconds between checks for Cancel


class Deriver:
    """Owns the process, which starts with the first request and stays for later ones."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._turn = threading.Lock()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def derive(
        self, robot: Robot, request: Request, progress: Progress, check: Callable[[], None]
    ) -> Derivation | RoboguiError:
        """Blocks, calling `check` all the while. If that raises, the process is killed."""
        while not self._turn.acquire(timeout=_POLL):
            check()
        try:
            return self._exchange(robot, request, progress, check)
        except BaseException:
            self.close()
            raise
        finally:
            self._turn.release()

    def _exchange(
        self, robot: Robot, request: Request, progress: Progress, check: Callable[[], None]
    ) -> Derivation | RoboguiError:
        if self._process is None or self._process.poll() is not None:
            self._start()
        assert self._process and self._process.stdin
        links = tuple(replace(link, visuals=()) for link in robot.links)
        with contextlib.suppress(OSError):  # the reader reports a process that has ended
            _send(self._process.stdin, (replace(robot, links=links, base_visuals=()), request))
        while True:
            check()
            with contextlib.suppress(queue.Empty):
                kind, content = self._replies.get(timeout=_POLL)
                if kind == "progress":
                    progress(*content)
                elif kind == "answer":
                    return content[-1]
                elif kind == "fault":
                    raise RuntimeError(content)
                else:
                    raise NoAnswerError("the process that derives formulas ended; try again")

    def _start(self) -> None:
        self.close()
        self._replies = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, [_home(), *sys.path]))},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        reader = (self._process.stdout, self._replies)
        threading.Thread(target=_read, args=reader, name="derivations", daemon=True).start()

    def close(self) -> None:
        process, self._process = self._process, None
        if process and process.stdin:
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()


def _home() -> str:
    """The folder that holds this very package, whatever else is installed."""
    return str(Path(__file__).parents[2])


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _read(stream: IO[bytes], replies: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(stream))
    replies.put(("ended", None))


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    from robogui.symbolic.derive import derive

    while True:
        robot, request = pickle.load(requests)
        try:
            derivation = derive(robot, request, lambda *now: _send(replies, ("progress", now)))
            # Sending every node after its branches keeps the pickler's recursion shallow.
            _send(replies, ("answer", [*walk(derivation.expressions), derivation]))
        except RoboguiError as error:
            _send(replies, ("answer", [error]))
        except Exception:
            _send(replies, ("fault", traceback.format_exc()))


if __name__ == "__main__":
    with contextlib.suppress(EOFError, OSError, KeyboardInterrupt):
        _serve(sys.stdin.buffer, sys.stdout.buffer)
