"""What Python's and NumPy's error messages mean in a lab."""

import re

from edgelab.labs.trial import MAX_PRINTED, MonstrousResult, TooManySteps, Trial
from edgelab.labs.watchdog import TooLarge, TooLong

_MEANINGS = {
    r"truth value of an array": (
        "`if`, `and`, `or`, `max` and a chain such as `a < b < c` need single numbers. For whole "
        "arrays, use `np.where`, `&`, `|` and `np.maximum`."
    ),
    r"broadcast|not aligned|mismatch in its core|same shape|inhomogeneous|must match": (
        "Two arrays have shapes that do not fit together. Print their shapes: is a slice off by "
        "one, an axis missing, or are rows and columns swapped?"
    ),
    r"out of bounds|index out of range": (
        "An index runs past the end. Check the limits of your loops, the border, and any size "
        "that you took for granted."
    ),
    r"index -\d+ is out of bounds": (
        "An index has gone below 0. A negative index first wraps around to the opposite side, and "
        "raises no error, so test for it at the border."
    ),
    r"indices must be integers|valid indices|of integer \(or boolean\)|interpreted as an integer": (
        "An index or a count is a float. `/` and `np.round` give floats: use `//` or `int`."
    ),
    r"Cannot cast ufunc|out of bounds for u?int": (
        "An integer array, such as uint8, cannot hold this result. Convert it to float first."
    ),
    r"to Python scalars|length-1 arrays|0-dimensional arrays": (
        "An array stands where one number is needed, as in `math`'s functions. Use NumPy's."
    ),
    r"ufunc '(bitwise_|invert)|for [&|^]:": (
        "`&`, `|` and `~` need bool arrays, and bind tighter than a comparison, which needs "
        "brackets. A power is `**`, not `^`."
    ),
    r"values to unpack|unpack non-iterable": "There are more or fewer names than values.",
    r"recursion depth": "A function calls itself too often. Use a to-do list, not recursion.",
    r"is not defined": "Check the spelling, and run the cell that defines or imports this name.",
    r"positional argument": "Keep the arguments as the exercise gives them.",
}


def describe_error(trial: Trial) -> str:
    """Say what stopped an answer, and where."""
    error, line = trial.error, f", at the line `{trial.line}`" if trial.line else ""
    loop = (
        "Does every round bring the loop closer to its end? If it keeps a to-do list, mark each "
        "pixel as visited when you add it, and never add a marked one."
    )
    if isinstance(error, TooManySteps):
        return (
            f"your function was stopped after {error} lines of Python. Some loop runs too "
            "often: let NumPy work on whole arrays instead."
        )
    if isinstance(error, MonstrousResult):
        return "your result is far too large, or is a list that contains itself."
    if isinstance(error, TooLong):
        return f"your function took too long and was stopped{line}. A loop may be endless. {loop}"
    if isinstance(error, TooLarge):
        return (
            f"your function was filling the memory and was stopped{line}. A list or an array may "
            f"grow in an endless loop. {loop}"
        )
    kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
    return f"your function raised {kind}: {str(error)[:MAX_PRINTED].strip().rstrip('.')}{line}."


def meaning(error: BaseException) -> str:
    """Translate a message that students often meet, or return an empty string."""
    if isinstance(error, NotImplementedError):
        return "Is an earlier exercise, which this one uses, still unsolved?"
    found = [words for pattern, words in _MEANINGS.items() if re.search(pattern, str(error))]
    return found[-1] if found else ""
