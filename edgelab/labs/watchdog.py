"""Stop an answer that runs for ever, or fills the memory.

The answer runs in the caller's thread at full speed. A second thread looks at it now and then, and
raises an exception in the first. Unlike signals and forks, that works on Windows too.
"""

import contextlib
import ctypes
import dis
import gc
import itertools
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

import numpy as np
import psutil

_BETWEEN_LOOKS = 0.02  # seconds
_WAITING = 0.25  # what a second without the processor counts: a busy machine is nobody's fault
_STANDSTILL = 4  # seconds for which a loop may change none of its variables
_POLITE_BITES = 5
_BRIEF = 3  # seconds
_LARGEST_ARRAY = 2**31  # bytes


class Runaway(BaseException):
    """Stops an answer. Its own ``except Exception`` lets this pass."""


class TooLong(Runaway):
    """The answer has used up its time."""


class TooLarge(Runaway):
    """The answer has used up its memory."""


class _Insistent(TooLong):
    """For an answer that swallows exceptions: raises again on the next line, in its handler."""

    def __init__(self) -> None:
        def again(frame: FrameType, event: str, _: object) -> Any:
            if event == "line":
                raise TooLong
            return again

        frames = list(_frames_of_answer(sys._getframe(1)))
        if not frames or frames[-1].f_back is None:  # the answer has been left already
            return
        for frame in frames:
            if not str(frame.f_globals.get("__name__")).startswith(("edgelab.labs", "contextlib")):
                frame.f_trace = again
        sys.settrace(lambda *_: None)  # without one, no frame is traced


def watched(call: Callable[[], Any], seconds: float, memory: int) -> Any:
    """Return ``call()``, or raise `Runaway` once it has taken `seconds`, or `memory` bytes."""
    dog, debugger = _Watchdog(seconds, memory), sys.gettrace()
    with _no_huge_arrays(memory + _LARGEST_ARRAY), _no_collecting_if(seconds < _BRIEF):
        try:
            try:
                dog.start()
                return call()
            finally:
                dog.call_off()
        finally:
            dog.call_off()  # the last exception arrives in one of these two calls at the latest
            if dog.bites > _POLITE_BITES:
                sys.settrace(debugger)


class _Watchdog(threading.Thread):
    def __init__(self, seconds: float, memory: int) -> None:
        super().__init__(daemon=True)
        self.seconds, self.memory, self.target = seconds, memory, threading.get_ident()
        # Plain locks only: an exception could arrive in the middle of an Event's Python code.
        self.is_over, self.deciding, self.alarm = False, threading.Lock(), threading.Lock()
        self.alarm.acquire()
        self.bites = 0

    def run(self) -> None:
        process, spent, before = psutil.Process(), 0.0, _clocks()
        usual, last_round, since = process.memory_info().rss, None, 0.0
        while not (self.alarm.acquire(timeout=_BETWEEN_LOOKS) or self.is_over):
            now, used = _clocks(), process.memory_info().rss
            passed, computed = now[0] - before[0], now[1] - before[1]
            before, frame = now, sys._current_frames().get(self.target)
            if frame is None or _is_loading(frame):
                usual = max(usual, used)
                continue
            spent += max(min(computed, passed), _WAITING * passed)
            this_round = _end_of_round(frame)
            if this_round and this_round != last_round:
                last_round, since = this_round, spent
            if spent > self.seconds or (this_round and spent - since > _STANDSTILL):
                self._bite(TooLong)
            elif used - usual > self.memory:
                self._bite(TooLarge)

    def _bite(self, kind: type[Runaway]) -> None:
        with self.deciding:
            if not self.is_over:
                self.bites += 1
                exception = ctypes.py_object(_Insistent if self.bites > _POLITE_BITES else kind)
                thread = ctypes.c_ulong(self.target)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, exception)

    def call_off(self) -> None:
        with self.deciding:
            if not self.is_over:
                self.is_over = True
                self.alarm.release()


def _frames_of_answer(innermost: FrameType) -> Iterator[FrameType]:
    frames = (frame for frame, _ in traceback.walk_stack(innermost))
    return itertools.takewhile(lambda frame: frame.f_code is not watched.__code__, frames)


def _is_loading(innermost: FrameType) -> bool:
    """Importing and compiling are slow, but they end, and must not be cut short."""
    modules = (str(frame.f_globals.get("__name__")) for frame in _frames_of_answer(innermost))
    return any(module.startswith(("importlib.", "numba.")) for module in modules)


def _end_of_round(frame: FrameType) -> tuple[object, ...] | None:
    """If a loop is about to start again, return its state. One that stays the same never ends."""
    if "BACKWARD" not in dis.opname[frame.f_code.co_code[frame.f_lasti]]:
        return None
    return frame, *map(_summary, list(frame.f_locals.values()))


def _summary(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return hash(value.tobytes()) if value.size < 10**6 else object()
    if isinstance(value, list | set | dict):
        return len(value)
    return hash(value) if isinstance(value, int | float | np.number) else id(value)


def _clocks() -> tuple[float, float]:
    return time.monotonic(), time.process_time()


@contextlib.contextmanager
def _no_collecting_if(is_brief: bool) -> Iterator[None]:
    """In a large kernel, one collection of the garbage would use up a brief trial's time."""
    pauses = is_brief and gc.isenabled()
    if pauses:
        gc.disable()
    try:
        yield
    finally:
        if pauses:
            gc.enable()


@contextlib.contextmanager
def _no_huge_arrays(room: int) -> Iterator[None]:
    """One NumPy call cannot be interrupted, and Linux would promise it more than there is."""
    if sys.platform != "linux":
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (psutil.Process().memory_info().vms + room, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
