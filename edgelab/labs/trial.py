"""Run a student's answer on one input, and survive whatever it does."""

import contextlib
import copy
import io
import sys
import time
import traceback
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np

from edgelab.labs.exercise import SECONDS, Answer
from edgelab.labs.rules import noting_calls
from edgelab.labs.watchdog import Runaway, watched

MAX_PRINTED = 400  # characters
# A right answer may loop over every pixel, or keep a window for each, so its allowances grow.
_SECONDS_PER_VALUE = 1e-4
_MOST_VALUES = 5_000_000
_BYTES, _BYTES_PER_VALUE = 300 * 2**20, 4000


@dataclass(frozen=True)
class Trial:
    """What happened when an answer ran."""

    result: Any
    error: BaseException | None
    line: str  # the answer's own line at which the error happened
    changed: list[str]  # the arguments that it wrote to
    printed: str
    calls: list[str]  # the functions of libraries that it called, if these were noted
    seconds: float


class _FirstCharacters(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, MAX_PRINTED + 1 - self.tell())])
        return len(text)


class TooManySteps(Runaway):
    """The answer has run more lines of Python than its task allows."""


class MonstrousResult(Runaway):
    """The answer has returned something that is too large to look at."""


@contextlib.contextmanager
def _step_limit(answer: Answer, limit: int) -> Iterator[None]:
    """Count the lines that run in the answer's notebook or module, and stop at `limit`."""
    home, steps = getattr(answer, "__globals__", None), 0

    def count(frame: FrameType, event: str, _: object) -> Any:
        nonlocal steps
        if frame.f_globals is not home:
            return None
        steps += event == "line"
        if steps > limit:
            raise TooManySteps(limit)
        return count

    debugger = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(debugger)


def size_of(arguments: Mapping[str, Any]) -> int:
    """Count the values in the largest array among `arguments`."""
    return max((getattr(value, "size", 1) for value in arguments.values()), default=0)


def numbers_in(value: Any) -> np.ndarray | None:
    """Return an argument as an array, if it consists of real numbers."""
    try:
        values = np.asarray(value)
    except ValueError:  # rows of different lengths
        return None
    return values if values.dtype.kind in "biuf" else None


def same_value(one: Any, other: Any) -> bool:
    """Compare two arguments of any kind. A NaN, which marks a hole, equals itself."""
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(same_value, one, other))
    try:
        return np.array_equal(one, other, equal_nan=np.asarray(one).dtype.kind in "fc")
    except (TypeError, ValueError):
        return one is other


def time_allowed(arguments: Mapping[str, Any], seconds: float = SECONDS) -> float:
    """Return `seconds`, and more for a large input."""
    return seconds + _SECONDS_PER_VALUE * size_of(arguments)


def run(
    answer: Answer,
    arguments: Mapping[str, Any],
    max_steps: int | None = None,
    *,
    seconds: float | None = None,
    note_calls: bool = False,
) -> Trial:
    """Call `answer` on copies of the `arguments`."""
    given, output = copy.deepcopy(dict(arguments)), _FirstCharacters()
    result, error, line = None, None, ""
    calls: list[str] = []

    def call() -> Any:
        with (
            _step_limit(answer, max_steps) if max_steps else contextlib.nullcontext(),
            noting_calls(calls) if note_calls else contextlib.nullcontext(),
        ):
            returned = answer(*given.values())
        if _count_values(returned) > _MOST_VALUES:
            raise MonstrousResult
        return returned

    memory, start = _BYTES + _BYTES_PER_VALUE * size_of(arguments), time.perf_counter()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        try:
            result = watched(call, seconds or time_allowed(arguments), memory)
        except (Exception, SystemExit, Runaway) as raised:
            line = _own_line(raised, answer)
            raised.__context__ = None  # its frames, like the traceback's, may hold gigabytes
            error = raised.with_traceback(None)
    changed = [
        name
        for name, value in arguments.items()
        if isinstance(value, np.ndarray) and not same_value(value, given[name])
    ]
    seconds = time.perf_counter() - start
    return Trial(result, error, line, changed, output.getvalue(), calls, seconds)


def _count_values(result: Any, depth: int = 0) -> int:
    """NumPy could not be stopped while it makes an array of a monstrous result."""
    if not isinstance(result, list | tuple):
        return (
            len(result) if isinstance(result, range) else int(getattr(result, "nbytes", 0)) // 8 + 1
        )
    total = 0
    for item in result:
        total += _count_values(item, depth + 1) if depth < 8 else _MOST_VALUES + 1
        if total > _MOST_VALUES:
            break
    return total


def _own_line(error: BaseException, answer: Answer) -> str:
    home = getattr(answer, "__globals__", None)
    own = [step for step in traceback.walk_tb(error.__traceback__) if step[0].f_globals is home]
    return "".join(frame.line or "" for frame in traceback.StackSummary.extract(iter(own[-1:])))
