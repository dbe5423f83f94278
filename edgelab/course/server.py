"""A Jupyter server extension, so that a notebook reopens with stills and not with dead widgets.

Installing edgelab turns it on for every way of starting Jupyter, the hub included.
"""

import contextlib
import functools
import inspect
from typing import Any

from edgelab.view.stills import keep_stills


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    show_stills(server.contents_manager)


async def _start_jupyter_server_extension(server: Any) -> None:
    # Again when all extensions are loaded: some, such as Jupytext, replace the contents manager.
    show_stills(server.contents_manager)


def show_stills(contents: Any) -> None:
    """Make a contents manager open and save notebooks without the explorers' widgets."""
    if getattr(contents, "shows_stills", False):
        return
    contents.shows_stills = True
    contents.register_pre_save_hook(_with_stills)
    read = contents.get

    # Some notebooks were saved without this extension, and Jupyter has no hook for opening one.
    @functools.wraps(read)
    def get(*arguments: Any, **options: Any) -> Any:
        model = read(*arguments, **options)
        return _when_read(model) if inspect.isawaitable(model) else _with_stills(model)

    contents.get = get


async def _when_read(model: Any) -> dict[str, Any]:
    return _with_stills(await model)


def _with_stills(model: dict[str, Any], **_: Any) -> dict[str, Any]:
    if model.get("type") == "notebook" and model.get("content"):
        with contextlib.suppress(AttributeError, TypeError):  # a malformed one must still open
            keep_stills(model["content"])
    return model
