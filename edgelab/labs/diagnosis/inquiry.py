"""The evidence on one wrong answer, against which every suspected cause is tried."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from edgelab.labs.comparing import Parts, alike, as_parts, is_right
from edgelab.labs.exercise import Answer, Case, Exercise
from edgelab.labs.hidden import further_cases
from edgelab.labs.trial import Trial, run, size_of, time_allowed
from edgelab.labs.watchdog import Runaway

STRICT: dict[str, Any] = {"divide": "raise", "over": "raise", "invalid": "raise"}
T = TypeVar("T")
_SEARCH = 2.5  # seconds of processor time for each search
_LARGE = 5000  # values


@dataclass(frozen=True)
class Finding:
    """What the answer did on one case, and what it should have done."""

    case: Case
    trial: Trial
    actual: Parts | None
    expected: Parts | None
    is_right: bool


class Inquiry:
    """An answer, with its results on the visible cases and on further ones."""

    def __init__(self, exercise: Exercise, answer: Answer, tried: list[tuple[Case, Trial]]) -> None:
        self.exercise, self.answer, self.tried = exercise, answer, tried

    @cached_property
    def visible(self) -> list[Finding]:
        """The evidence from the cases that were tried, in their order."""
        return [self._finding(*pair) for pair in self.tried]

    def not_reached(self) -> list[Finding]:
        """Return the cases after one that had to be stopped, as failed in the same way."""
        stopped = self.tried[-1][1]
        return [self._finding(case, stopped) for case in self.exercise.cases()[len(self.tried) :]]

    @cached_property
    def findings(self) -> list[Finding]:
        """All the evidence, with the small failures first: they refute a suspect soonest."""
        small = [f.case for f in self.visible if size_of(f.case.arguments) < _LARGE]
        further = []
        for case in further_cases(self.exercise, small):
            trial = self.try_out(self.answer, case.arguments, 1)
            if not isinstance(trial.error, Runaway):
                further.append(self._finding(case, trial))
        return sorted(
            self.visible + further, key=lambda f: (size_of(f.case.arguments) > _LARGE, f.is_right)
        )

    @cached_property
    def results(self) -> list[tuple[Parts, Parts]]:
        """The actual and the expected result, wherever the answer gave numbers."""
        return [(f.actual, f.expected) for f in self.findings if f.actual and f.expected]

    def try_out(self, function: Answer, arguments: Mapping[str, Any], seconds: float) -> Trial:
        """Run `function` within the task's limit on lines."""
        return run(function, arguments, self.exercise.steps_for(arguments), seconds=seconds)

    def parts_from(self, function: Answer, arguments: Mapping[str, Any]) -> Parts | None:
        """Return what `function` makes of `arguments`, if that is numbers."""
        return as_parts(run(function, arguments, seconds=2).result, self.exercise)

    def is_cured_by(self, repaired: Answer) -> bool:
        """Tell whether a changed answer is right on all the evidence."""
        return all(
            is_right(self.exercise, f.case, self._rerun(repaired, f), f.expected)
            for f in self.findings
        )

    def is_explained_by(self, suspect: Answer) -> bool:
        """Tell whether a function gives the answer's results, the wrong ones and the right."""
        witnesses = [f for f in self.findings if f.actual]
        return self.is_telling and all(
            alike(f.actual, as_parts(self._rerun(suspect, f).result, self.exercise), self.exercise)
            for f in witnesses
        )

    @cached_property
    def _is_clean(self) -> bool:
        """Whether the answer does without dividing by zero. Then so must a suspect."""
        small = [f for f in self.findings if size_of(f.case.arguments) < _LARGE]
        with np.errstate(**STRICT):
            errors = [self.try_out(self.answer, f.case.arguments, 1).error for f in small]
        return not any(isinstance(error, FloatingPointError) for error in errors)

    @cached_property
    def _has_results(self) -> bool:
        return any(f.trial.error is None for f in self.findings)

    @cached_property
    def is_telling(self) -> bool:
        """A result that is always 0 or NaN has too many possible causes to choose from."""
        values = [part for actual, _ in self.results for part in actual]
        is_wrong = any(f.actual and not f.is_right for f in self.findings)
        return is_wrong and any(np.any(np.isfinite(part) & (part != 0)) for part in values)

    @cached_property
    def is_rich(self) -> bool:
        """Among hundreds of suspects, one will match a few counts or rough numbers by chance."""
        values = [
            value for actual, _ in self.results for part in actual for value in part.flat[:99]
        ]
        is_exact = self.exercise.accepts is None and self.exercise.tolerance < 0.01
        has_digits = is_exact and any(value % 0.25 for value in values)
        return self.is_telling and (len(values) > 40 or has_digits)

    def _rerun(self, function: Answer, finding: Finding) -> Trial:
        """A changed loop may be endless, which nearly always shows on the first case."""
        arguments = finding.case.arguments
        seconds = time_allowed(arguments, 0.05 if finding is self.findings[0] else 0.5)
        is_strict = self._is_clean and self._has_results and size_of(arguments) < _LARGE
        with np.errstate(**STRICT if is_strict else {}):
            return self.try_out(function, arguments, seconds)

    def _finding(self, case: Case, trial: Trial) -> Finding:
        exercise = self.exercise
        if exercise.verify:
            return Finding(case, trial, None, None, is_right(exercise, case, trial))
        expected = as_parts(run(exercise.solution, case.arguments).result, exercise)
        actual = as_parts(trial.result, exercise)
        return Finding(case, trial, actual, expected, is_right(exercise, case, trial, expected))


def first(suspects: Mapping[str, T], fits: Callable[[T], bool]) -> str:
    """Return the sentence of the first suspect that fits, or an empty string."""
    return next((sentence for sentence, suspect in suspects.items() if fits(suspect)), "")


def while_there_is_time(suspects: Iterable[T]) -> Iterator[T]:
    """Give up a search before the student does."""
    deadline = time.thread_time() + _SEARCH
    for suspect in suspects:
        if time.thread_time() > deadline:
            return
        yield suspect
