"""A Windows console or pipe has no Greek letters and no minus sign."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import edgelab as el
print(el.analysis.report(el.analysis.parse_mask("-1 0 1; -4 0 4; -1 0 1")))
print(el.analysis.taylor("sobel", "angle", 4), el.analysis.transfer_formula("sobel"))
print(el.operator("bspline"))
el.check("0.2", lambda image: image[:, 1:] - image[:, :-1])
print(el.course.judge("0.2", lambda image: print("σ") or image))
"""


def run(*words, encoding):
    variables = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.check_output([sys.executable, *words], env=variables).decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_reports_formulas_and_verdicts_are_spelled_out(encoding):
    printed = run("-c", PROGRAM, encoding=encoding)
    assert "50 - 200" in printed
    assert "\\u" not in printed


def test_the_command_line_takes_any_folder_name(tmp_path):
    assert "added" in run("-m", "edgelab", "init", str(tmp_path / "課程"), encoding="cp1252")
