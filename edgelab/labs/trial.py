"""Run a student's answer on one input, and survive whatever it does."""

import contextlib
import copy
import io
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np

from edgelab.labs.exercise import Answer

MAX_PRINTED = 400  # characters


@dataclass(frozen=True)
class Trial:
    """What happened when an answer ran."""

    result: Any
    error: BaseException | None
    changed: list[str]  # the arguments that it wrote to
    printed: str


class _FirstCharacters(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, MAX_PRINTED + 1 - self.tell())])
        return len(text)


class TooManySteps(BaseException):
    """Stops an answer that loops in Python. The answer's own ``except Exception`` lets it pass."""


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


def run(answer: Answer, arguments: Mapping[str, Any], max_steps: int | None = None) -> Trial:
    """Call `answer` on copies of the `arguments`."""
    given = copy.deepcopy(dict(arguments))
    result, error, output = None, None, _FirstCharacters()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        try:
            with _step_limit(answer, max_steps) if max_steps else contextlib.nullcontext():
                result = answer(*given.values())
        except (Exception, SystemExit, TooManySteps) as raised:
            error = raised
    changed = [
        name
        for name, value in arguments.items()
        if isinstance(value, np.ndarray) and not np.array_equal(value, given[name])
    ]
    return Trial(result, error, changed, output.getvalue())


def describe_error(error: BaseException, answer: Answer) -> str:
    """Name an error, and the line of the answer that led to it."""
    filename = getattr(getattr(answer, "__code__", None), "co_filename", None)
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.line for frame in frames if frame.filename == filename and frame.line]
    text = f"{type(error).__name__}: {str(error)[:MAX_PRINTED].rstrip('.')}"
    return f"{text}, at the line `{lines[-1]}`" if lines else text
