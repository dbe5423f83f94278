"""Short names by which to count diagnoses, free of one student's numbers and code."""

import re
import textwrap

from edgelab.labs.comparing import same_shapes
from edgelab.labs.diagnosis.inquiry import Finding
from edgelab.labs.trial import TooManySteps
from edgelab.labs.watchdog import Runaway, TooLong

_LONGEST = 100  # characters
_SLIP = re.compile(r"You get exactly the results .* in whatever form: (.)")
_PARTICULARS = {
    r"^The inside is right, but your function": "It",
    r"^Your function applies the mask.*": "The mask is wrong",
    r"^Your weights sum to.*": "The weights have the wrong sum",
    r"\S+ times what it should be: check.*": "off by a constant factor",
    r"(too (?:large|small)) by \d[\d.e+-]*(?![\d.e+-]| \()": r"\1 by a constant",
}


def of_cause(cause: str) -> str:
    """Name a cause by its first sentence."""
    if slip := _SLIP.match(cause):
        cause = slip[1].upper() + cause[slip.end() :]
    for pattern, general in _PARTICULARS.items():
        cause = re.sub(pattern, general, cause)
    sentence = re.split(r"(?<=[.?])\s", cause)[0].removesuffix(".")
    if len(sentence) > _LONGEST:
        sentence = sentence.partition(": ")[0]
    return textwrap.shorten(sentence, _LONGEST, placeholder=" …")


def of_symptom(failure: Finding, symptom: str) -> str:
    """Name a failure whose cause is not known."""
    error, actual, expected = failure.trial.error, failure.actual, failure.expected
    if isinstance(error, TooLong | TooManySteps):
        return "Takes too long"
    if isinstance(error, Runaway | MemoryError):
        return "Takes too much memory"
    if error is not None:
        return f"Raises {type(error).__name__}"
    if failure.trial.changed:
        return "Changes its input"
    if expected is None:  # the words are the task's own, with this answer's numbers
        name = of_cause(re.sub(r"[-−]?\d+(\.\d+)?(e[-+]\d+)?", "N", symptom))
        return name[:1].upper() + name[1:]
    if actual is None:
        return "Returns the wrong kind of result"
    return "Wrong values, cause unknown" if same_shapes(actual, expected) else "Wrong shape"
