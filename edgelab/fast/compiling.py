"""Compile with Numba, keep the result on disk, and say so while it takes time."""

import threading
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

# Numba's fallback pool of threads ends the process if two threads use it at once.
_ONE_AT_A_TIME = threading.Lock()


def compiled(*, parallel: bool = False, reorder: bool = False) -> Callable[[Any], Any]:
    """Make a decorator. With `reorder`, a sum may be added up in any order, and so in vectors."""
    freedom = {"contract", "reassoc"} if reorder else {"contract"}
    options: dict[str, Any] = {"parallel": parallel, "fastmath": freedom, "error_model": "numpy"}

    def decorate(function: Any) -> Any:
        try:  # beside a read-only installation, Numba uses the user's cache folder
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # that is read-only too
            return numba.njit(**options)(function)

    return decorate


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, event: object) -> None:
        if not self.has_spoken:
            print("edgelab.fast is compiling. That takes some seconds, once.", flush=True)
        self.has_spoken = True

    def on_end(self, event: object) -> None:
        """There is nothing to add."""


def run(kernel: Any, *arguments: Any) -> Any:
    """Call a compiled function."""
    with _ONE_AT_A_TIME, event.install_listener("numba:compile", _Announcer()):
        return kernel(*arguments)
