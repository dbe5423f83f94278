"""Try an instructor's exercise before any student meets it."""

import copy
import dataclasses
import inspect
from collections.abc import Callable, Sequence
from typing import Any

from edgelab.images.parameters import warn
from edgelab.labs.comparing import as_parts, is_right
from edgelab.labs.diagnosis.errors import describe_error
from edgelab.labs.exercise import Answer, Case, Exercise, OwnExercise
from edgelab.labs.trial import run, time_allowed
from edgelab.labs.variants import derive_cases


def vetted(exercise: Exercise) -> Exercise:
    """Return the exercise with fixed cases and hidden ones, or say why it cannot be solved."""
    visible = _fixed(exercise.cases(), "cases", exercise.solution)
    if not visible():
        raise ValueError("cases is empty. Give at least one, such as Case('a step', image=step).")
    exercise = dataclasses.replace(exercise, cases=visible)
    for case in visible():
        _try_solution(exercise, case)

    if exercise.hidden_cases:
        hidden = _fixed(exercise.hidden_cases(), "hidden_cases", exercise.solution)
        for case in hidden():
            _try_solution(exercise, case)
    else:
        hidden = _fixed(derive_cases(exercise), "hidden_cases", exercise.solution)
        if not hidden() and any(case.arguments for case in visible()):
            warn(
                "No hidden case follows safely from these cases, so an answer that has learnt "
                "them by heart would pass. Give hidden_cases, or hidden_cases=[] for none."
            )

    cases = [*visible(), *hidden()]
    for diagnosis, wrong in exercise.mistakes.items():
        if all(is_right(exercise, case, run(wrong, case.arguments)) for case in cases):
            warn(f"The mistake {diagnosis!r} passes every case. Add a case on which it shows.")
    return OwnExercise(**vars(dataclasses.replace(exercise, hidden_cases=hidden)))


def _fixed(cases: Any, name: str, solution: Answer) -> Callable[[], Sequence[Case]]:
    """Keep a copy: the cases may be random, or their arrays be changed in a later cell."""
    try:
        cases = list(cases)
    except TypeError:
        raise TypeError(f"{name} must give a list of Case, not {cases!r:.60}.") from None
    for case in cases:
        if not isinstance(case, Case):
            raise TypeError(
                f"Each of {name} must be a Case, such as Case('a step', image=step), "
                f"and one is of type {type(case).__name__}."
            )
    kept = [_in_order(case, solution) for case in copy.deepcopy(cases)]
    return lambda: copy.deepcopy(kept)


def _in_order(case: Case, solution: Answer) -> Case:
    """Arguments are passed in order. Where they bear the solution's names, follow its order."""
    try:
        parameters = inspect.signature(solution).parameters
    except ValueError:  # a function written in C
        return case
    names = list(parameters)[: len(case.arguments)]
    if set(names) == set(case.arguments):
        return Case(case.description, **{name: case.arguments[name] for name in names})
    if set(case.arguments) <= set(parameters):
        skipped = next(name for name in names if name not in case.arguments)
        raise ValueError(
            f"The case {case.description!r} leaves out `{skipped}`. Arguments are passed in "
            "order, so only the last ones can be left out."
        )
    return case


def _try_solution(exercise: Exercise, case: Case) -> None:
    arguments = case.arguments
    trial = run(
        exercise.solution,
        arguments,
        exercise.steps_for(arguments),
        seconds=time_allowed(arguments, exercise.seconds),
        note_calls=exercise.rule is not None,
    )
    if trial.error:
        fault = describe_error(trial).replace("your function", "it")
    elif trial.changed:
        fault = f"it changes its input `{trial.changed[0]}`. Work on a copy."
    elif exercise.rule and (call := exercise.rule.first_offence(trial.calls)):
        fault = f"it calls `{call}`, which the rule forbids."
    elif exercise.verify:
        objection = exercise.verify(trial.result, *arguments.values())
        fault = f"verify says {objection!r}, and should return '' if all is well." * bool(objection)
    elif as_parts(trial.result, exercise) is None:
        fault = (
            f"it returns {trial.result!r:.60}. Return real numbers; name several results in "
            "`parts`, or judge any other kind with `verify`."
        )
    elif not is_right(exercise, case, trial):
        fault = "two runs disagree. Seed any random numbers, and check `accepts` if you gave it."
    else:
        fault = ""
    if fault:
        raise ValueError(f"The solution fails its own case {case.description!r}: {fault}")
