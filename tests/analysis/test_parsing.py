import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import edgelab as el
from edgelab.analysis import MaskSyntaxError, parse_mask, report


@pytest.mark.parametrize(
    "text",
    [
        "-1 0 1; -2 0 2 / 8",
        "−1 0 +1\r\n–2\t0 2\n/ 8\n",
        "[[-1, 0, 1], [-2, 0, 2]]/8",
        "array([[-0.125,  0.   ,  0.125],\n       [-0.25 ,  0.   ,  0.25 ]])",
        "[-1 0 1\n -2 0 2] / 8",
        "1/8 [-1 0 1; -2 0 2]",
        "0.125 * ((-1,0,1),(-2,0,2))",
        "-1/8 0 1/8;; -.25 0. 2.5e-1;",
    ],
)
def test_ways_to_write_one_mask(text):
    assert_array_equal(parse_mask(text), np.array([[-1, 0, 1], [-2, 0, 2]]) / 8)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("1 0 -1\n2 O -2", "Line 2, column 3", "'O' is not a weight"),
        ("1 0 -1; 2 0", "Line 1, column 11", "Row 2 has 2 weights"),
        ("1 0 1/0", "Line 1, column 7", "zero"),
        ("1 0 - 1", "Line 1, column 5", "touch"),
        ("[1 0 -1", "Line 1, column 1", "never closed"),
        ("1 0 -1)", "Line 1, column 7", "closes nothing"),
        ("0,5 0 -0,5", "Line 1, column 2", "point"),
        ("1 / 2 0 1", "Line 1, column 3", "divisor"),
        ("-1 0 1/2", "Line 1, column 7", "space before the slash"),
        ("1e99 1", "Line 1, column 1", "too large"),
        ("2**3", "Line 1, column 3", "not a weight"),
        ("__import__('os')", "Line 1, column 1", "not a weight"),
        ("1 " * 16, "Line 1, column 31", "15 weights at most"),
        ("1\n" * 16, "Line 16, column 1", "15 rows at most"),
    ],
)
def test_a_mistake_is_pointed_at(text, place, words):
    with pytest.raises(MaskSyntaxError) as raised:
        parse_mask(text)
    headline, _, mark = str(raised.value).splitlines()
    assert headline.startswith(f"{place}:")
    assert words in headline
    assert len(mark) == int(place.split()[-1])


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.text("0123 -−./,;[]()e*\n", max_size=25) | st.text(max_size=25))
def test_any_text_gives_a_mask_with_a_report_or_the_parsers_own_error(text):
    with contextlib.suppress(MaskSyntaxError):
        mask = parse_mask(text)
        assert mask.ndim == 2
        assert np.isfinite(mask).all()
        assert not mask.any() or report(mask).lines


def test_an_explorer_shows_a_typed_mistake_as_text():
    explorer = el.explore(lambda mask: parse_mask(mask), mask="1 2\n3 4")
    explorer.controls["mask"].value = "1 <b>"
    assert explorer.children[-1].channel.parts["status"]["error"] == str(explorer.error)
    assert "1 <b>\n  ^" in str(explorer.error)
