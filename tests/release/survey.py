"""Record what a release offers, for `test_promises.py` to hold every later version to.

With that release's checkout on PYTHONPATH: python tests/release/survey.py tests/release/NAME
A record is never made again. One entry may be corrected, if the release's result was wrong.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import edgelab as el
from tests.public import REQUIRED

NAMESPACES = ["", "analysis", "course", "fast", "figures", "patterns", "view"]
COMMANDS = ["", "lab", "init", "course", "doctor"]
CANNY_CALLS = [
    "el.canny(el.sample('camera'))",
    "el.canny(el.sample('brick'), 1, 2, 6, 'absolute', suppression='sector')",
    "el.canny(el.sample('text'), 1.5, 0.7, 0.9, 'quantile', operator='scharr', border='reflect')",
    "el.canny(el.sample('chelsea', color=True), 3, channel_axis=-1)",
    "el.canny(el.sample('cell'), 0, border='valid')",
    "el.canny(el.patterns.checkerboard(96, check=12), 2, border='zero')",
    "el.canny(el.patterns.disc(96), 4, border='partial')",
]
# What a student or an instructor has on disk. Small files, and one of each kind.
STORED = {
    "init": ["labs/14_speed.ipynb"],
    "course": ["nbgrader_config.py", "source/14_speed/14_speed.ipynb"],
}


def public(name):
    """Return the object with a dotted name such as ``view.Picture``."""
    found = el
    for part in filter(None, name.split(".")):
        found = getattr(found, part)
    return found


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception's class has none
        return []
    return [
        [
            p.name,
            p.kind.name,
            re.sub(" at 0x[0-9a-f]+", "", repr(p.default)) * (p.default is not p.empty),
        ]
        for p in found
    ]


def attributes(kind):
    """The public attributes that edgelab, and not a base class of another library, defines."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("edgelab")]
    names = {name for base in ours for name in vars(base)}
    names |= (
        {field.name for field in dataclasses.fields(kind)}
        if dataclasses.is_dataclass(kind)
        else set()
    )
    return sorted(name for name in names if not name.startswith("_"))


def flags(command):
    words = [sys.executable, "-m", "edgelab", *command.split(), "--help"]
    return sorted(set(re.findall(r"--[a-z-]+", subprocess.check_output(words, text=True))))


def result_of(call):
    """Evaluate one of this file's calls, and return the main array of its result."""
    pictures = {"photo": el.sample("camera")[120:144, 200:227], "disc": el.patterns.disc(24)}
    result = eval(call, {"el": el, **pictures})
    if isinstance(result, list):  # chains, or the levels of a pyramid
        result = result[min(1, len(result) - 1)]
    for part in ("edges", "magnitude", "matrix"):
        result = getattr(result, part, result)
    return np.asarray(result)


def _calls():
    for name in el.__all__:
        if inspect.isfunction(public(name)):
            first, *others = parameters(public(name)) or [[""]]
            if first[0] in ("image", "strength", "response"):
                needed = "".join(f", {p[0]}={REQUIRED[p[0]]}" for p in others if not p[2])
                yield from (f"el.{name}({picture}{needed})" for picture in ("photo", "disc"))
    yield from CANNY_CALLS


def _stored(command):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "edgelab", command, folder], check=True)
        names = [".edgelab/manifest.json", *STORED[command]]
        return {name: Path(folder, name).read_text(encoding="utf-8") for name in names}


def code_of(lab):
    cells = json.loads(lab.read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


if __name__ == "__main__":
    names = [f"{space}.{name}".strip(".") for space in NAMESPACES for name in public(space).__all__]
    labs = sorted(Path(el.__file__).parents[1].glob("notebooks/labs/*.ipynb"))
    record = {
        "parameters": {name: parameters(public(name)) for name in names if callable(public(name))},
        "attributes": {n: attributes(public(n)) for n in names if inspect.isclass(public(n))},
        "names": {
            "exercises": el.course.exercise_ids(),
            "figures": el.figures.names(),
            "operators": el.operator_names(),
            "samples": el.sample_names(),
        },
        "flags": {command: flags(command) for command in COMMANDS},
        "stored": {command: _stored(command) for command in STORED},
        "solutions": {lab.name: code_of(lab) for lab in labs},
    }
    sections = (
        f' "{section}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        + "\n }"
        for section, part in record.items()
    )
    Path(f"{sys.argv[1]}.json").write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")
    np.savez_compressed(f"{sys.argv[1]}.npz", **{call: result_of(call) for call in _calls()})
