"""The small ways in which code goes wrong, each with its sentence.

A slip can be undone in a wrong answer, or made in a right one. So most come with two sentences: one
for code that has too little, and one for code that has too much.
"""

from typing import NamedTuple


class Words(NamedTuple):
    """What is wrong with code before an edit that cures it, and after one that spoils it.

    An empty sentence says that the edit explains nothing in that direction.
    """

    before: str
    after: str

    def reversed(self) -> "Words":
        """Return the words for the opposite edit."""
        return Words(self.after, self.before)


def either(sentence: str) -> Words:
    """Use one sentence for both directions."""
    return Words(sentence, sentence)


def missing(thing: str) -> Words:
    """Say that `thing` is missing before the edit, and so out of place after it."""
    return Words(f"{thing} is missing", f"{thing} does not belong here")


SIGN = either("A sign is wrong")
SWAPPED = either("Two things are swapped, and come in the wrong order")
AXIS = either("The axes are mixed up: axis 0 runs down the rows (y), and axis 1 along them (x)")
OFF_BY_ONE = either("An index, a count or a limit is off by one")
HALF = either("A position is off by half a pixel")
BRACKETS = either("Brackets are missing or misplaced, so the operations happen in the wrong order")
EQUAL = either("Equal values end on the wrong side of a comparison (strict or not)")
BORDER = either("The border is padded in the wrong way")
FACTOR_TWO = either("A value is off by a factor of 2, and comes out twice or half as large")
ROUNDING = either("A value is rounded the wrong way: down, up, towards zero or to the nearest")
TRUNCATED = Words(
    "A value must be a whole number",
    "An integer type cuts off the fractions, or is too small and overflows",
)
ROOT = Words("A square root is missing, so a value is still squared", "A square root is too many")
SQUARE = Words("A value should be squared", "A value is squared, and should not be")
ABSOLUTE = Words(
    "An absolute value is missing, so negative values go wrong",
    "An absolute value throws away the sign, which is needed",
)
PI = Words("A factor π is missing", "A factor π is too many")
MIRRORED = either("Something runs in reversed order, back to front, as in a mirror")
TRANSPOSED = either("Something is transposed: rows and columns are swapped")
RADIANS = either("Degrees and radians are mixed up")
CLIPPED = Words("Values must be clipped to their range", "Values are clipped, and should not be")
INVERTED = either("True and False are inverted")
NORMALISED = Words("Values are not normalised by their sum", "Values should not be normalised")
FLOATS = either("The numbers are of an integer or bool type where floats are needed")
COPY = Words("An array is changed in place while its old values are still needed: make a copy", "")

# An expression is put in the place of the underscore.
WRAPPINGS = {
    "np.array(_, float)": FLOATS,  # first, since other wrappings make floats by the way
    "np.abs(_)": ABSOLUTE,
    "np.sqrt(_)": ROOT,
    "_ ** 2": SQUARE,
    "-_": SIGN,
    "np.pi * _": PI,
    "_ / 2": Words(
        "A division by 2 is missing, which makes a value twice too large", FACTOR_TWO[0]
    ),
    "2 * _": Words("A factor of 2 is missing, which leaves only half of a value", FACTOR_TWO[0]),
    "_ - 1": Words("A value is off by one", ""),
    "_ + 1": Words("A value is off by one", ""),
    "_.T": TRANSPOSED,
    "~_": INVERTED,
    "np.flip(_)": Words(MIRRORED.before, ""),
    "4 * _": Words("A factor of 4 is missing", ""),
    "_ + 0.5": HALF,
    "_ - 0.5": HALF,
    "_.copy()": COPY,
    "np.degrees(_)": RADIANS,
    "np.radians(_)": RADIANS,
    "np.maximum(_, 0)": Words("Negative values must be clipped to zero", CLIPPED.after),
    "_[..., None]": Words("An axis of length 1 is missing, so broadcasting goes wrong", ""),
    "_ / np.sum(_)": NORMALISED,
}

# What a call adds to its first argument, or a method to its object.
CALLS = {
    **dict.fromkeys(["abs", "absolute", "fabs"], ABSOLUTE),
    **dict.fromkeys(["radians", "degrees", "deg2rad", "rad2deg"], RADIANS),
    **dict.fromkeys(["flip", "flipud", "fliplr", "reversed"], MIRRORED),
    **dict.fromkeys(["int", "floor", "ceil", "trunc", "uint8", "astype"], TRUNCATED),
    **dict.fromkeys(["round", "rint"], Words(ROUNDING[0], "A value is rounded, and should not be")),
    **dict.fromkeys(["clip", "maximum", "minimum", "max", "min"], CLIPPED),
    **dict.fromkeys(["gaussian", "gaussian_filter", "binomial", "box"], missing("A smoothing")),
    **dict.fromkeys(["sort", "sorted"], missing("Sorting")),
    "sqrt": ROOT,
    "square": SQUARE,
    "transpose": TRANSPOSED,
    "factorial": missing("The factorial"),
    "copy": COPY,
}

# Any name of a group may stand where another belongs.
CONFUSED = {
    ("sin", "cos"): either("Sine and cosine are swapped"),
    ("arcsin", "arccos"): either("The inverse sine and cosine are swapped"),
    ("max", "min"): either("The largest and the smallest, maximum and minimum, are mixed up"),
    ("maximum", "minimum"): either("The larger and the smaller, maximum and minimum, are mixed up"),
    ("argmax", "argmin"): either("The largest and the smallest are mixed up"),
    ("max", "argmax"): either("A value and its index are mixed up"),
    ("sum", "mean"): either("A sum and a mean (the average) are mixed up"),
    ("median", "mean"): either("A median and a mean (the average) are mixed up"),
    ("round", "floor", "ceil", "trunc", "rint"): ROUNDING,
    ("int", "round"): ROUNDING,
    ("int", "float"): FLOATS,
    ("any", "all"): either("`any` and `all` are mixed up"),
    ("real", "imag"): either("The real and the imaginary part are swapped"),
    ("x", "y"): either("x and y are swapped"),
    ("xx", "yy", "xy"): either("The wrong second derivative is used"),
    ("fmod", "mod"): either("`fmod` keeps the sign of a negative number, and `%` does not"),
    ("flatten", "ravel"): either("`flatten` makes a copy, so what is written into it is lost"),
    ("zeros", "ones"): either("An array starts with the wrong values"),
    ("outer", "dot", "multiply"): either("The wrong kind of product is taken: outer, dot or plain"),
}

# Operators, by the names that `ast` gives them.
OPERATORS = {
    ("Lt", "LtE"): EQUAL,
    ("Gt", "GtE"): EQUAL,
    ("Lt", "Gt"): either("A comparison is the wrong way round"),
    ("LtE", "GtE"): either("A comparison is the wrong way round"),
    ("Add", "Sub"): either("A sign is wrong: plus and minus, adding and subtracting, are mixed up"),
    ("Mult", "Div"): either("Multiplying and dividing are mixed up"),
    ("Div", "FloorDiv"): either("`//` rounds down to an integer, where `/` keeps the half"),
    ("Mult", "MatMult"): either("`*` multiplies value by value, and `@` is the matrix product"),
    ("BitAnd", "BitOr"): either("'And' and 'or' are mixed up"),
    ("And", "Or"): either("'And' and 'or' are mixed up"),
}

SETTINGS = {
    ("edge", "constant", "reflect", "symmetric", "wrap"): BORDER,
    ("nearest", "constant", "reflect", "mirror", "wrap"): BORDER,
    ("replicate", "zero", "reflect", "wrap", "valid"): BORDER,
    ("valid", "same", "full"): either("The result covers the wrong positions of the mask"),
    ("central", "sobel", "scharr", "prewitt", "forward"): either("The wrong operator is used"),
    ("euclidean", "cityblock", "chebyshev", "sqeuclidean"): either("The wrong distance is used"),
    ("xy", "ij"): AXIS,
}

_ZEROS = either("By default the border is padded with zeros, and should be replicated")
_MIRRORS = either("By default SciPy mirrors (reflects) the border, which should be replicated")
_FOUR = either("By default only four neighbours are connected, and not the diagonal ones")
_FILTERS = ("correlate", "convolve", "correlate1d", "convolve1d", "sobel", "laplace")
# Keywords that a call may lack, and the functions that take them.
KEYWORDS = {
    "mode='edge'": (_ZEROS, ["pad"]),
    "mode='nearest'": (_MIRRORS, [*_FILTERS, "gaussian_filter", "uniform_filter", "median_filter"]),
    "mode='valid'": (either("Only the places where the mask fits are wanted"), _FILTERS),
    "border='valid'": (either("Only the inner pixels are wanted"), _FILTERS),
    "structure=np.ones((3, 3))": (_FOUR, ["label", "binary_dilation", "binary_propagation"]),
    "operator='central'": (either("The default operator is Sobel's"), ["gradient"]),
    "channel_axis=-1": (
        either("The channels are taken for a third axis"),
        ["gradient", "gaussian"],
    ),
    "endpoint=False": (either("`linspace` includes its end point"), ["linspace"]),
    "maximize=True": (either("The assignment minimises by default"), ["linear_sum_assignment"]),
    "increasing=True": (either("The powers come in reversed order"), ["vander"]),
    "dtype=float": (
        FLOATS,
        ["full", "zeros_like", "empty_like", "array", "asarray", "cumsum", "arange"],
    ),
    **{
        f"axis={axis}": (
            either(
                "An `axis` is missing, so the call works along the wrong one, or on all at once"
            ),
            ["sum", "mean", "max", "min", "argmax", "median", "diff", "norm", "roll", "sort"],
        )
        for axis in (0, 1, -1, None)
    },
}
