"""How an exercise is described to the checker."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any

from edgelab.labs.rules import Rule

Answer = Callable[..., Any]
SECONDS = 5.0


class Case:
    """One input on which an answer is tried.

    Parameters
    ----------
    description : str
        Completes "On ..." in the report.
    **arguments
        They are passed in order, and their names are used in the report.

    Examples
    --------
    >>> el.course.Case("a step", row=np.array([0, 0, 9]), level=5)
    Case('a step', row=..., level=...)
    """

    def __init__(self, description: str, **arguments: Any) -> None:
        if not isinstance(description, str):
            raise TypeError("A Case starts with its description, as in Case('a step', image=step).")
        self.description, self.arguments = description, arguments

    def __repr__(self) -> str:
        return f"Case({', '.join([repr(self.description), *(f'{n}=...' for n in self.arguments)])})"


def _gives_cases(value: Any) -> bool:
    is_list = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    return is_list or callable(value)


def _is_text_to_function(value: Any) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(text, str) and text and callable(function) for text, function in value.items()
    )


_DEMANDS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "title": ("text", lambda value: isinstance(value, str)),
    "solution": ("a function", callable),
    "cases": ("a list of Case", _gives_cases),
    "hidden_cases": ("a list of Case", lambda value: value is None or _gives_cases(value)),
    "mistakes": ("a dict from each diagnosis to a wrong function", _is_text_to_function),
    "advice": ("a dict from each text to a function that makes a Case", _is_text_to_function),
    "parts": ("a tuple of names", lambda value: isinstance(value, tuple | list)),
    "rule": ("a Rule", lambda value: isinstance(value, Rule | None)),
    **dict.fromkeys(
        ("accepts", "verify", "panels", "remark", "max_steps"),
        ("a function", lambda value: value is None or callable(value)),
    ),
    **dict.fromkeys(
        ("tolerance", "seconds", "points"), ("a number", lambda value: isinstance(value, Real))
    ),
}


@dataclass(frozen=True)
class Exercise:
    """A task, a right answer, and the wrong answers that students usually give.

    `register` makes it known to `check`.

    Attributes
    ----------
    title : str
    solution : callable
        A right answer.
    cases : list of Case, or a callable that makes one
        The inputs, from the smallest to the largest.
    mistakes : dict of str to callable
        Each diagnosis, with a wrong answer that earns it.
    parts : tuple of str
        The names of the results, where the answer returns several.
    tolerance : float
        The error allowed, as a fraction of the largest expected value.
    accepts : callable, optional
        ``accepts(actual, expected)`` replaces the comparison, value by value, of each part.
    verify : callable, optional
        For tasks with many right results, ``verify(result, *arguments)`` returns what is wrong
        with a result, or an empty string. It replaces all comparison with `solution`.
    panels : callable, optional
        Turns the result of the last case into panels, to draw it beside the target.
    remark : callable, optional
        Says something about a correct result of the last case, such as its score.
    max_steps : callable, optional
        For tasks about speed, ``max_steps(*arguments)`` is the number of lines of its own that an
        answer may run. Unlike a time, that is the same on every machine.
    advice : dict of str to callable
        Each piece of advice, with what makes a case that the task does not demand. A correct answer
        that fails this case stays correct, and gets the advice.
    rule : Rule, optional
        What the task forbids. The task must say so.
    seconds : float
        The time after which a small case counts as an endless loop. Large cases get more.
    open_ended : bool
        True if right answers have little in common, as in a contest. No slip is looked for then.
    hidden_cases : list of Case, or a callable that makes one, optional
        Further inputs for grading. By default they are derived from `cases`.
    book : tuple of str
        The textbook exercises that this one poses, such as ``"burger-6.1"``.
    points : int

    Examples
    --------
    >>> cases = [el.course.Case("a step", row=np.array([0.0, 0, 9]))]
    >>> el.course.Exercise("Jumps", np.diff, cases, mistakes={"Subtract.": np.cumsum}).points
    2
    """

    title: str
    solution: Answer
    cases: Callable[[], Sequence[Case]]
    _: KW_ONLY
    mistakes: Mapping[str, Answer] = field(default_factory=dict)
    parts: tuple[str, ...] = ()
    tolerance: float = 1e-4
    accepts: Callable[[Any, Any], bool] | None = None
    verify: Callable[..., str] | None = None
    panels: Callable[[Any], dict[str, Any]] | None = None
    remark: Callable[[Any], str] | None = None
    max_steps: Callable[..., int] | None = None
    advice: Mapping[str, Callable[[], Case]] = field(default_factory=dict)
    rule: Rule | None = None
    seconds: float = SECONDS
    open_ended: bool = False
    hidden_cases: Callable[[], Sequence[Case]] | None = None
    book: tuple[str, ...] = ()
    points: int = 2

    def __post_init__(self) -> None:
        for name, (wanted, holds) in _DEMANDS.items():
            if not holds(value := getattr(self, name)):
                raise TypeError(f"{name} must be {wanted}, not {value!r:.60}.")
        if not 0 <= self.tolerance < 1:
            raise ValueError(f"tolerance must be at least 0 and below 1, not {self.tolerance}.")
        if not (0 <= self.points < math.inf and self.seconds > 0):
            raise ValueError("points must be 0 or more, and seconds more than 0.")
        for name in ("cases", "hidden_cases"):
            if isinstance(cases := getattr(self, name), Iterable):
                object.__setattr__(self, name, list(cases).copy)

    def steps_for(self, arguments: Mapping[str, Any]) -> int | None:
        """Return the number of lines that an answer may run on `arguments`, if that is limited."""
        return self.max_steps(*arguments.values()) if self.max_steps else None


class OwnExercise(Exercise):
    """An exercise that `register` has added. The names of its arguments say nothing."""
