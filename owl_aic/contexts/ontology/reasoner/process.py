"""The one worker of this process: starting it, asking it within the time limit, and ending it."""

from __future__ import annotations

import atexit
import locale
import os
import subprocess
import sys
import threading
from typing import Any

from owl_aic.contexts.ontology.reasoner.messages import receive, send
from owl_aic.model.errors import UndecidedError
from owl_aic.model.limits import check_time, out_of_time, time_left

OUT_OF_MEMORY = 3  # the status with which the JVM exits when its heap is full

# Not `multiprocessing`, which would run the caller's script again. The caller's path finds the same packages.
# JPype would import numpy, for nothing and at a tenth of the start-up time.
_MAIN = (
    "import sys; sys.path[:] = sys.argv[1:]; sys.modules['numpy'] = None; "
    "from owl_aic.contexts.ontology.reasoner.worker import main; main()"
)


class _Worker:
    def __init__(self) -> None:
        self.scratch = _scratch_folder()
        self.process = subprocess.Popen(
            [sys.executable, "-c", _MAIN, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,  # stays empty once the worker is up, and closes when this process ends
            bufsize=0,
            # Each arena reserves address space, of which `ulimit -v` may leave little.
            env={"MALLOC_ARENA_MAX": "2", **os.environ, **_settings(self.scratch)},
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        assert self.process.stdin and self.process.stdout and self.process.stderr
        self.requests, self.replies, self.lifeline = self.process.stdin, self.process.stdout, self.process.stderr
        self.answered = False

    def exchange(self, request: object) -> Any:
        alarm = threading.Timer(_seconds_to_wait(), self.process.kill)
        alarm.daemon = True
        alarm.start()
        try:
            send(self.requests.fileno(), request)
            reply = receive(self.replies.fileno())
        except (EOFError, OSError):
            raise self._cause_of_death() from None
        finally:
            alarm.cancel()
        self.answered = True
        return reply

    def _cause_of_death(self) -> UndecidedError:
        if time_left() <= 0:
            return out_of_time()
        status = self.process.wait()
        if status == OUT_OF_MEMORY:
            return UndecidedError("the reasoner ran out of memory (OWL_AIC_HEAP sets its heap, as in OWL_AIC_HEAP=8g)")
        if status < 0:
            return UndecidedError(f"the reasoner's process was killed by signal {-status}")
        if complaint := self.lifeline.read().decode(errors="replace").strip():
            return UndecidedError(f"the reasoner's process could not be started: {complaint.splitlines()[-1]}")
        hint = "" if self.answered else " before its first answer; check OWL_AIC_JAVA, OWL_AIC_HEAP and memory limits"
        return UndecidedError(f"the reasoner's process ended with status {status}{hint}")

    def close_pipes(self) -> None:
        for pipe in (self.requests, self.replies, self.lifeline):
            pipe.close()


def _scratch_folder() -> str | None:
    """Installed under a path that is not ASCII, JPype copies its jar to the temporary folder, and leaves it there."""
    if all(os.path.realpath(folder).isascii() for folder in sys.path):
        return None
    import tempfile

    return tempfile.mkdtemp(prefix="owl-aic-")


def _settings(scratch: str | None) -> dict[str, str]:
    """Java reads the names of its own files in the locale's encoding, which for the locale C is ASCII."""
    if scratch is None:
        return {}
    is_utf8 = sys.platform != "linux" or locale.getencoding().lower() == "utf-8"
    return {"OWL_AIC_SCRATCH": scratch, "TMPDIR": scratch, **({} if is_utf8 else {"LC_ALL": "C.UTF-8"})}


_lock = threading.RLock()
_worker: _Worker | None = None


def _seconds_to_wait() -> float:
    return min(max(time_left(), 0), threading.TIMEOUT_MAX)


def _running() -> _Worker:
    global _worker
    if _worker and _worker.process.poll() is not None and _worker.answered:
        stop()  # it died between requests, which cost no answer
    if not _worker:
        try:
            _worker = _Worker()
        except OSError as error:
            raise UndecidedError(f"the reasoner's process could not be started: {error}") from error
    return _worker


def start() -> None:
    """Have the worker start, if it has not. This does not wait for it."""
    if _lock.acquire(blocking=False):  # otherwise it is at work already
        try:
            _running()
        finally:
            _lock.release()


def stop() -> None:
    """End the worker. The next request starts another."""
    global _worker
    worker, _worker = _worker, None
    if worker:
        worker.process.kill()
        worker.process.wait()
        worker.close_pipes()
        if worker.scratch:
            import shutil

            shutil.rmtree(worker.scratch, ignore_errors=True)


def worker_id() -> int | None:
    return _worker.process.pid if _worker else None


def ask(request: object) -> Any:
    """The worker's reply. Whatever interrupts the wait ends the worker, since Java cannot be stopped otherwise."""
    check_time()
    if not _lock.acquire(timeout=_seconds_to_wait()):
        raise out_of_time()
    try:
        reply = _running().exchange(request)
        if time_left() <= 0:
            stop()  # the alarm may have killed it after it replied, and a dying process still looks alive
        return reply
    except BaseException:
        stop()
        raise
    finally:
        _lock.release()


def _disown() -> None:
    """A forked child must neither talk to its parent's worker nor keep that worker's pipe open."""
    global _lock, _worker
    if _worker:
        _worker.close_pipes()
        _worker.process.returncode = 0  # not this process's to wait for
    _lock, _worker = threading.RLock(), None


atexit.register(stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
