import numpy as np
import pytest
import sympy

import edgelab as el
from edgelab import analysis


@pytest.mark.parametrize(
    ("operator", "quantity", "order", "expected"),
    [
        ("central", "anisotropy", 4, "t**3 * sin(2*phi)**2 / 12"),  # Jähne 12.36
        ("central", "angle", 3, "t**2 * sin(4*phi) / 24"),  # 12.37
        ("bspline", "transfer", 6, "I * (t*cos(phi) - (t*cos(phi))**5 / 180)"),  # 12.41
        ("bspline", "anisotropy", 6, "t**5 * sin(2*phi)**2 / 240"),  # 12.42, sign corrected
        ("bspline", "angle", 5, "t**4 * sin(4*phi) / 720"),  # 12.43
        ("cross", "transfer", 5, "-t**2 + t**4 * (3 + cos(4*phi)) / 48"),  # 12.48
        ("binomial", "transfer", 5, "-t**2 + t**4 * (9 - cos(4*phi)) / 96"),  # 12.52
        ("two_by_two", "anisotropy", 4, "-t**3 * sin(2*phi)**2 / 24"),  # 12.61
        ("two_by_two", "angle", 3, "-t**2 * sin(4*phi) / 48"),  # 12.62
        ("sobel", "anisotropy", 4, "-t**3 * sin(2*phi)**2 / 24"),  # 12.64
        ("sobel", "angle", 3, "-t**2 * sin(4*phi) / 48"),  # 12.65
        ("scharr", "magnitude", 2, "t**2 * (cos(4*phi) - 33) / 192"),
        ("least_squares", "angle", 2, "t**2 * sin(4*phi) / 96"),
        (np.outer([1, 1, 1], [-1, 0, 1]) / 6, "angle", 2, "-t**2 * sin(4*phi) / 24"),
        (np.outer([1, 4, 1], [-1, 0, 1]), "angle", 3, "0"),
        ("sobel", "angle", 0, "0"),
    ],
)
def test_the_series_of_the_book(operator, quantity, order, expected):
    book = sympy.sympify(expected.replace("t*", "(pi*k)*"))
    assert sympy.expand((analysis.taylor(operator, quantity, order) - book).rewrite("exp")) == 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("quantity", ["angle", "magnitude", "anisotropy", "transfer"])
def test_a_long_series_converges_to_the_numerical_value(seed, quantity):
    half = np.random.default_rng(seed).integers(1, 9, (3 + seed, 2))
    mask = np.hstack([-half, half[:, ::-1]])
    mask = (mask + mask[::-1]) * (-1) ** seed
    function = getattr(analysis, quantity, None) or getattr(analysis, f"{quantity}_error")
    series = analysis.taylor(mask, quantity, 12).subs({"k": 0.05, "phi": 0.4})
    gap = complex(series) - function(mask, 0.05, 0.4)
    assert min(abs(gap), abs(gap - 2 * np.pi)) < 1e-7


def test_formulas_are_written_in_rising_powers():
    formula = analysis.Formula(analysis.taylor("cross", "transfer", 4), r"a $\b{")
    assert str(formula).endswith("≈ −(πk)² + (πk)⁴ (cos 4φ + 3)/48")
    assert r"\text{a   b } \approx - (\pi k)^{2} + \frac{1}{48}" in formula._repr_latex_()
    assert str(analysis.Formula(analysis.taylor("recursive", "angle", 2))) == "0.00194 (πk)² sin 4φ"


@pytest.mark.parametrize(
    ("text", "order", "gain", "kind"),
    [
        ("-1 -2 0 2 1 / 8", 1, 1, "along x"),  # Jähne's exercise 12.6
        ("1 0 -2 0 1 / 8", 2, 0.5, "along x"),
        ("1 1 1; 1 -8 1; 1 1 1 / 3", 2, 1, "Laplacian"),
        ("0 -1 0; -1 -6 -1; 0 -1 0 / 2", 0, -5, "no derivative"),
        ("1 2 1; 0 0 0; -1 -2 -1", 1, -8, "along y"),
        ("-1 0; 0 1", 1, np.sqrt(2), "towards 45°"),
        ("1 0 -1; 0 0 0; -1 0 1", 2, 4, "y: f_xy"),
        ("0 1 0; -1 0 -1; 0 1 0", 2, -1, "y: f_xx − f_yy"),
        ("-1 3 -3 1", 3, 1, "third"),
    ],
)
def test_a_report_identifies_a_mask(text, order, gain, kind):
    found = analysis.report(analysis.parse_mask(text))
    assert (found.order, found.gain) == (order, pytest.approx(gain))
    assert kind in found.lines["Kind"]


def test_a_report_speaks_the_words_of_the_lessons():
    lines = analysis.report([[-1, 0, 1], [-2, 0, 2], [-1, 0, 1]]).lines
    assert lines["Symmetry"] == "antisymmetric along x, symmetric along y"
    assert lines["Moments"].startswith("Σ w n = 8;")
    assert lines["Compared"].endswith(
        "3.24°, the same as roberts and sobel, more than bspline (0.642°), "
        "less than central (7.22°)"
    )


def test_a_report_judges_a_mask_whichever_way_it_faces():
    sobel = el.operator("sobel")
    for mask in (-8 * sobel.x_mask, sobel.y_mask, [[0, 1], [-1, 0]]):
        found = analysis.report(mask)
        assert found.rank == 3
        assert found.lines["Angle error"] == "−(πk)² sin 4φ/48 + …"
    assert np.array_equal(np.outer(*analysis.report(sobel).factors), sobel.x_mask)
    assert analysis.report("cross").factors is None
    assert analysis.report("isotropic").rank == 1
    assert analysis.report("forward").rank is analysis.report([-1, 1]).rank is None
