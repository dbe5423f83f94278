import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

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
        "-1/8;0;1/8\r-2/8;0;2/8\r",
        "\ufeff-0,125;0;0,125\r\n-0,25;0;0,25\r\n",
        "-0,125\t0,000\t0,125\n-0,250\t0,000\t0,250",
        '"-0,125",0,"0,125"\n"-0,25",0,"0,25"',
        "-1,25E-01;0;1,25E-01;\n-2,5E-01;0;2,5E-01;",
        "(1/8)[-1 0 1; -2 0 2]",
        "(1 / 8) * np.array([[-1, 0, 1], [-2, 0, 2]], np.float32)",
        "k = -np.array([\n    [1, 0, -1],  # the top\n    [2, 0, -2],\n], dtype='f4') * (1/8)",
        "[[-1 / 8, 0, 1 / 8], [-2 / 8, 0, 2 / 8]]",
        "np.float32([-1, 0, 1, -2, 0, 2]).reshape(2, 3) / 8.0",
        "[[-0.125  0.\n   0.125]\n [-0.25   0.\n   0.25 ]]",
        "h = [-1 0 ...\n 1; -2, 0, 2] ./ 8; % Sobel",
        "ans =\n\n   1.0e-01 *\n\n  -1.25  0  1.25\n  -2.50  0  2.50",
        "static const float k[2][3] = {{-0.125f, 0.f, 1.0f/8}, /* top */ {-.25F, 0, 2/8.f}}; // x",
        "double k[2][3] = {-0.125, 0, 0.125, -0.25, 0, 0.25};",
        r"$$H_x^S = \frac{1}{8}\begin{bmatrix}-1 & 0 & 1 \\ -2 & 0 & 2\end{bmatrix}.$$",
        "\\tfrac18\\cdot\\left[\\begin{array}{rrr}\n-1&\n0&1\\cr\n-2&0&2\\\\\n\\end{array}\\right]",
        r"\begin{pmatrix}-\frac{1}{8} & \phantom{-}0 & 0{,}125\\-0.25&0&\frac14\end{pmatrix}",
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
        ("-1,,1\n-2,,2", "Line 1, column 4", "empty"),
        ("-1\t\t1\n-2\t\t2", "Line 1, column 4", "empty"),
        ("1;0;\n;1;0", "Line 2, column 1", "empty"),
        ("-1;;1", "Line 1, column 4", "empty"),
        ("1,5;2,5;1,5", "Line 1, column 2", "space after the comma"),
        ("1,000\t2\t1", "Line 1, column 2", "thousands"),
        ("1\xa0000\t2", "Line 1, column 2", "separator"),
        ("(1)\t(2)\t(1)", "Line 1, column 1", "without brackets"),
        ("25%\t50%\t25%", "Line 1, column 3", "not a weight"),
        ("1\t2\t#DIV/0!", "Line 1, column 5", "not a weight"),
        ("[1 2 ... 8 9]", "Line 1, column 6", "left out"),
        ("[1 2; 3 4]'", "Line 1, column 11", "not a weight"),
        ("[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]", "Line 1, column 20", "two axes"),
        ("k[2][2] = {1, 2, 3}", "Line 1, column 1", "not 2×2"),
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


@pytest.mark.parametrize(
    ("text", "mask"),
    [
        ("1;2;1", [[1], [2], [1]]),
        ("0,1;-1,0", [[0, 1], [-1, 0]]),
        ("-1,1;-1,1;-1,1", [[-1, 1]] * 3),
        ("0,25;0,5;0,25", [[0.25, 0.5, 0.25]]),
        ("0,25\n0,5\n0,25", [[0.25], [0.5], [0.25]]),
        ("1;\n2;\n1", [[1], [2], [1]]),
        ("1,\t2\n3,\t4", [[1, 2], [3, 4]]),
        ("\t1 2\n\t3 4", [[1, 2], [3, 4]]),
    ],
)
def test_commas_and_semicolons_that_could_be_taken_in_two_ways(text, mask):
    assert_array_equal(parse_mask(text), mask)


@pytest.mark.parametrize("seed", range(60))
def test_whatever_numpy_prints_is_read_back(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(1, 16, 1 + seed % 2)
    mask = random.normal(size=shape).round(random.integers(9)) * random.choice([1e-6, 1, 100])
    for text in (str(mask), repr(mask), repr(mask.astype("f4")), str(mask.tolist())):
        assert_allclose(parse_mask(text), np.atleast_2d(mask), rtol=1e-6, atol=1e-14)


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.text("0123 -−./,;[](){}e*\n\t=\\&", max_size=25) | st.text(max_size=25))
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
