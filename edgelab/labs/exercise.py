"""How an exercise is described to the checker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from edgelab.labs.rules import Rule

Answer = Callable[..., Any]
SECONDS = 5.0


class Case:
    """One input on which an answer is tried.

    The description completes "On ...". The arguments are passed in order, and their names are
    used in the report.
    """

    def __init__(self, description: str, **arguments: Any) -> None:
        self.description, self.arguments = description, arguments


@dataclass(frozen=True)
class Exercise:
    """A task, a right answer, and the wrong answers that students usually give.

    Attributes
    ----------
    title : str
    solution : callable
        A right answer.
    cases : callable
        Makes the inputs, from the smallest to the largest.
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
    hidden_cases : callable, optional
        Further inputs for grading, where ``hidden.py`` cannot derive them from `cases`.
    book : tuple of str
        The textbook exercises that this one poses, such as ``"burger-6.1"``.
    points : int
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

    def steps_for(self, arguments: Mapping[str, Any]) -> int | None:
        """Return the number of lines that an answer may run on `arguments`, if that is limited."""
        return self.max_steps(*arguments.values()) if self.max_steps else None
