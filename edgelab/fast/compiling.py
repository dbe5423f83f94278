"""Compile with Numba, keep the result on disk, and say so while it takes time."""

import hashlib
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from edgelab.detect import suppression, ties

Array = Any  # Numba infers the types

# Compiled code holds copies of the functions that it calls and of the constants that it reads.
_HERE = Path(__file__).parent
_SOURCES = [*sorted(_HERE.glob("*.py")), Path(suppression.__file__), Path(ties.__file__)]
_FINGERPRINT = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()
_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}


def compiled(function: Any, **options: bool) -> Any:
    """Compile `function` when it is first called, or load it from the disk."""
    # Numba watches only the function's own file, but it files each result under this name.
    function.__qualname__ += f"_{_FINGERPRINT[:12]}"
    try:  # beside a read-only installation, Numba uses the user's cache folder
        return numba.njit(cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:  # that is read-only too
        return numba.njit(**_OPTIONS, **options)(function)


def borrowing(function: Any) -> Any:
    """Compile a function that makes no arrays, and so need not count who holds them."""
    return compiled(function, _nrt=False)


def inlined(function: Any) -> Any:
    """Compile `function` into its callers, so that a loop round it can use vector instructions."""
    return numba.njit(forceinline=True, _nrt=False, **_OPTIONS)(function)


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, event: Any) -> None:
        module = event.data["dispatcher"].py_func.__module__
        if not self.has_spoken and str(module).startswith("edgelab.fast."):
            self.has_spoken = True
            print("edgelab.fast is compiling. Each first use takes some seconds.", flush=True)

    def on_end(self, event: Any) -> None:
        """There is nothing to add."""


event.register("numba:compile", _Announcer())
