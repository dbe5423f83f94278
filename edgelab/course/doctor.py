"""``edgelab doctor``: try each part of an installation, and say how to mend what fails."""

import importlib
import importlib.util
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

_REQUIRED = {
    "numpy": "numpy",
    "scipy": "scipy",
    "matplotlib": "matplotlib",
    "PIL": "pillow",
    "tifffile": "tifffile",
    "sympy": "sympy",
    "ipywidgets": "ipywidgets",
    "anywidget": "anywidget",
    "jupyterlab": "jupyterlab",
    "tqdm": "tqdm",
}
_OPTIONAL = {
    "imagecodecs": ("imagecodecs", "16-bit colour PNG and some compressed TIFF files"),
    "pillow_heif": ("pillow-heif", "HEIC photographs from phones"),
    "pydicom": ("pydicom", "DICOM files"),
    "astropy": ("astropy", "FITS files"),
    "numba": ("numba", "edgelab.fast and the compiled part of lesson 14"),
}
_PIP = f'"{sys.executable}" -m pip install'


def diagnose() -> int:
    """Print one line for each part. Return 0 if the course can run, and 1 otherwise."""
    print(f"Python {sys.version.split()[0]} at {sys.executable}")
    trials: list[tuple[str, Callable[[], str], str]] = [
        (package, _version_of(module), f"{_PIP} --force-reinstall {package}")
        for module, package in _REQUIRED.items()
    ]
    trials += [
        ("course", _count_notebooks, "install edgelab again"),
        ("edges", _detect_edges, "install edgelab again"),
        (
            "widgets",
            _finder("@jupyter-widgets/jupyterlab-manager", "sliders"),
            f"{_PIP} --force-reinstall jupyterlab_widgets",
        ),
        ("viewer", _finder("anywidget", "the viewer"), f"{_PIP} --force-reinstall anywidget"),
        ("kernel", _find_kernel, f'"{sys.executable}" -m ipykernel install --sys-prefix'),
    ]
    problems = 0
    for name, trial, remedy in trials:
        try:
            print(f"  ok       {name}: {trial()}")
        except Exception as error:
            problems += 1
            print(f"  PROBLEM  {name}: {error}\n           To mend it: {remedy}")
    for module, (package, purpose) in _OPTIONAL.items():
        if importlib.util.find_spec(module) is None:
            print(f"  optional {package} would add {purpose}: {_PIP} {package}")
    print(f"{problems} to mend." if problems else "All is well. Start with: edgelab lab")
    return int(problems > 0)


def _version_of(module: str) -> Callable[[], str]:
    return lambda: importlib.import_module(module).__version__


def _count_notebooks() -> str:
    from edgelab.course.workspace import course_files

    return f"{sum('/' not in name for name in course_files())} notebooks and their labs"


def _detect_edges() -> str:
    from edgelab.detect.canny import canny
    from edgelab.images.samples import sample

    return f"{canny(sample('camera')).sum()} edge pixels in the sample photograph"


def _finder(extension: str, draws: str) -> Callable[[], str]:
    def find() -> str:
        from jupyter_core.paths import jupyter_path

        if not any(Path(folder, extension).is_dir() for folder in jupyter_path("labextensions")):
            raise ValueError(f"JupyterLab lacks the extension that draws {draws}")
        return f"JupyterLab has the extension that draws {draws}"

    return find


def _find_kernel() -> str:
    from jupyter_client.kernelspec import get_kernel_spec

    program = get_kernel_spec("python3").argv[0]
    # Jupyter runs a bare "python" with its own interpreter, which is this one.
    if program not in ("python", "python3", f"python3.{sys.version_info.minor}"):
        found = Path(shutil.which(program) or program)
        if found.parent != Path(sys.executable).parent:
            raise ValueError(f"notebooks would run in another Python, {found}")
    return "notebooks run in this Python"
