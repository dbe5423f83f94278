"""Notice when an answer leaves the work to a function that its task rules out."""

import contextlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from types import FrameType
from typing import Any

import edgelab

_LIBRARIES = ("edgelab", "numpy", "scipy", "skimage", "cv2")
_WRAPPERS = ("functools", "scipy._lib", "skimage._shared")  # they only pass a call on


@dataclass(frozen=True)
class Rule:
    """What an answer may not call.

    Attributes
    ----------
    words : str
        The rule, as the task states it.
    forbidden : tuple of str
        Patterns such as ``"scipy.ndimage.*"``, for the module and the name of a function. What a
        library calls in its turn does not count.
    """

    words: str
    forbidden: tuple[str, ...]

    def first_offence(self, calls: list[str]) -> str:
        """Return the first of `calls` that breaks the rule, as a student would write it."""
        for call in calls:
            if any(fnmatchcase(call, pattern) for pattern in self.forbidden):
                return _as_written(call)
        return ""


READY_MADE_FILTERS = (
    *("edgelab.filters.*", "edgelab.fast.*", "scipy.ndimage.*", "scipy.signal.*"),
    *("skimage.filters.*", "cv2.*[bB]lur", "cv2.*[fF]ilter*", "cv2.getGaussianKernel"),
)


@contextlib.contextmanager
def noting_calls(calls: list[str]) -> Iterator[None]:
    """Add to `calls` each function of a library that is called from outside the libraries."""

    def note(frame: FrameType, event: str, function: Any) -> None:
        if event == "call" and _is_library(frame) and not _is_library(_caller(frame)):
            calls.append(f"{_module(frame)}.{frame.f_code.co_name}")
        elif event == "c_call" and opencv.get(name := function.__name__) is function:
            calls.append(f"cv2.{name}")

    opencv, profiler = getattr(sys.modules.get("cv2"), "__dict__", {}), sys.getprofile()
    sys.setprofile(note)
    try:
        yield
    finally:
        sys.setprofile(profiler if callable(profiler) else None)


def _module(frame: FrameType | None) -> str:
    return str(frame.f_globals.get("__name__")) if frame else ""


def _is_library(frame: FrameType | None) -> bool:
    """The checker is none: what it calls is the answer, which may be ``el.correlate`` itself."""
    name = _module(frame)
    return name.partition(".")[0] in _LIBRARIES and name != "edgelab.labs.trial"


def _caller(frame: FrameType) -> FrameType | None:
    caller = frame.f_back
    while caller and _module(caller).startswith(_WRAPPERS):
        caller = caller.f_back
    return caller


def _as_written(call: str) -> str:
    *modules, name = call.split(".")
    if modules[0] != "edgelab":
        return ".".join([*modules[:2], name])
    homes = {"el": edgelab, "el.analysis": edgelab.analysis}
    return next((f"{home}.{name}" for home in homes if name in homes[home].__all__), f".{name}")
