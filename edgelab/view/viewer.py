"""The widget that shows an explorer's panels. Its other half is the JavaScript in ``static/``."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from edgelab.view.encoding import Encoded

STATIC = Path(__file__).with_name("static")
_MODULES = {
    path.name: path.read_text(encoding="utf-8")
    for path in sorted(STATIC.glob("*.js"))
    if not path.name.startswith("recorded")  # those are for pages without a kernel
}
_LARGE_PARTS = ("values", "arrows")  # sent apart, so that a mark can move without its picture


class Channel(widgets.Widget):
    """Named parts of state that the browser mirrors. Only the parts that change are sent.

    It is a widget of its own, because an anywidget whose script takes over two seconds to start,
    as on a busy laptop, drops every later message.
    """

    def __init__(self) -> None:
        self.parts: dict[str, Any] = {}
        super().__init__()

    def publish(self, parts: dict[str, Any]) -> None:
        """Send what is new among `parts`, in one message."""
        changed = [name for name, part in parts.items() if self.parts.get(name) != part]
        self.parts.update(parts)
        self.send_state(changed)

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> dict[str, Any]:
        """Give ipywidgets the parts, as if they were traits."""
        if isinstance(key, list):
            return {name: self.parts[name] for name in key}
        return super().get_state(key, drop_defaults) | (self.parts if key is None else {})


class Viewer(anywidget.AnyWidget):
    """Shows encoded panels, and calls `on_action` with what the reader asks of the kernel."""

    _esm = _MODULES["loader.js"]
    _css = (STATIC / "viewer.css").read_text(encoding="utf-8")
    modules = traitlets.Dict(_MODULES).tag(sync=True)
    channel_id = traitlets.Unicode().tag(sync=True)

    def __init__(self, on_action: Callable[[dict[str, Any], list[memoryview]], None]) -> None:
        self.channel, self._on_action, self._serial = Channel(), on_action, 0
        self.channel.on_msg(self._receive)
        super().__init__(channel_id=self.channel.model_id)

    def show(self, status: dict[str, Any], panels: Sequence[Encoded]) -> None:
        """Make the browser show these panels and this status."""
        parts: dict[str, Any] = dict.fromkeys(self.channel.parts) | {"count": len(panels)}
        for index, panel in enumerate(panels):
            parts[f"{index}"] = {key: panel[key] for key in panel if key not in _LARGE_PARTS}
            parts |= {f"{index} {key}": panel.get(key) for key in _LARGE_PARTS}
        self._serial += 1
        self.channel.publish(parts | {"status": status, "serial": self._serial})

    def _receive(self, _: Channel, action: dict[str, Any], buffers: list[memoryview]) -> None:
        try:
            self._on_action(action, buffers)
        finally:  # the browser sends one request at a time, so none can pile up
            self.channel.send({"done": action["id"]})
