"""Show a failed case: in numbers, and as pictures."""

import textwrap
from typing import Any

import numpy as np

from edgelab.labs.comparing import differences, same_shapes
from edgelab.labs.diagnosis.inquiry import Finding
from edgelab.labs.exercise import Exercise
from edgelab.labs.trial import MAX_PRINTED
from edgelab.view.curves import Curves
from edgelab.view.pictures import Numbers, Picture

_MAX_VALUES_SHOWN = 64


def evidence(exercise: Exercise, finding: Finding) -> str:
    """Write out the input, with the expected and the actual result."""
    lines = [_labelled(name, value) for name, value in finding.case.arguments.items()]
    trial, actual = finding.trial, finding.actual
    if finding.expected is None:  # the task has many right results
        lines.append(_labelled("yours", trial.result))
    else:
        names = [f" {name}" for name in exercise.parts] or [""]
        for index, right in enumerate(finding.expected):
            mine = None if actual is None else actual[index]
            lines += _compare_part(names[index], mine, right, exercise.tolerance)
    if trial.printed:
        cut = " ... (and more)" if len(trial.printed) > MAX_PRINTED else ""
        lines.append(f"Your function printed:\n{trial.printed[:MAX_PRINTED].rstrip()}{cut}")
    return "\n".join(lines)


def _compare_part(name: str, mine: Any, right: Any, tolerance: float) -> list[str]:
    if mine is None:
        return [_labelled(f"expected{name}", right)]
    if mine.shape != right.shape or right.size <= _MAX_VALUES_SHOWN:
        return [_labelled(f"expected{name}", right), _labelled(f"yours{name}", mine)]
    wrong = np.argwhere(differences(mine, right, tolerance))
    if len(wrong) == 0:
        return []
    place = tuple(wrong[len(wrong) // 2])
    digits = 5 if f"{right[place]:.5g}" != f"{mine[place]:.5g}" else 9
    return [
        f"{len(wrong)} of {right.size} values{name and ' of'}{name} differ. "
        f"At {list(map(int, place))}: "
        f"expected {right[place]:.{digits}g}, yours {mine[place]:.{digits}g}"
    ]


def _labelled(label: str, value: Any) -> str:
    if not isinstance(value, np.ndarray):
        text = textwrap.shorten(repr(value), MAX_PRINTED)
    elif value.size > _MAX_VALUES_SHOWN:
        text = f"an array of shape {value.shape}"
    else:
        text = np.array2string(value, precision=3, suppress_small=True, prefix=f"{label} = ")
        text += f"  ({value.dtype})" if value.dtype == np.uint8 else ""
    return f"{label} = {text}"


def beside_target(exercise: Exercise, finding: Finding) -> dict[str, Any]:
    """Return the panels of a figure to reproduce, each beside the answer's own."""
    actual, expected = finding.actual, finding.expected
    if not (exercise.panels and actual and expected and same_shapes(actual, expected)):
        return {}
    if not all(np.isfinite(part).all() for part in actual):
        return {}
    target, yours = (exercise.panels(p if exercise.parts else p[0]) for p in (expected, actual))
    panels: dict[str, Any] = {}
    for title in target:
        panels |= {f"Target: {title}": target[title], f"Yours: {title}": yours[title]}
    return panels


def difference_panels(exercise: Exercise, finding: Finding) -> dict[str, Any]:
    """Draw the first wrong result beside the right one, if it is a picture or a row."""
    if finding.actual is None or finding.expected is None:
        return {}
    names = [f" {name}" for name in exercise.parts] or [""]
    for name, mine, right in zip(names, finding.actual, finding.expected, strict=True):
        if mine.shape != right.shape or mine.size < 3 or not np.all(np.abs(mine) < 1e30):
            continue
        if not differences(mine, right, exercise.tolerance).any():
            continue
        if mine.ndim == 1:
            curves = Curves({"expected": right, "yours": mine}, "value", "index", styles="dots")
            return {f"Your{name or ' result'}": curves}
        if mine.ndim == 2:
            panel = Numbers if max(mine.shape) <= 7 else Picture
            top = max(np.abs(mine).max(), np.abs(right).max())
            gap, lowest = (
                np.abs(mine - right).max(),
                -top if min(mine.min(), right.min()) < 0 else 0,
            )
            return {
                f"Expected{name}": panel(right, limits=(lowest, top)),
                f"Yours{name and ':'}{name}": panel(mine, limits=(lowest, top)),
                "Yours less expected": panel(mine - right, limits=(-gap, gap), cmap="RdBu_r"),
            }
    return {}
