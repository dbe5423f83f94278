"""A Jupyter kernel that is watched from outside, and killed when a cell passes a limit.

Killing is the one way that works on every cell: an interrupt can be swallowed, and waits for NumPy.
"""

import contextlib
import json
import os
import queue
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

import psutil
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode, ValidationError, v4

from edgelab.course.marking.salvaging import encodable

_BETWEEN_LOOKS = 0.1  # seconds
_WAITING = 0.25  # what a second without the processor counts: a busy machine is nobody's fault
_STARTING = 300  # seconds
_MOST_OUTPUTS, _MOST_TEXT, _MOST_DATA = 50, 20_000, 2_000_000  # for one cell; characters
_KEPT_TYPES = ("text/plain", "image/png", "image/jpeg", "application/vnd.edgelab.")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# A file that was handed in must not stand in for a library, and `exit()` only ends its own cell.
_SET_UP = """\
import sys
sys.path.sort(key=lambda folder: folder == "")
exit = quit = sys.exit
import edgelab.course.marking.inside
del sys, edgelab
"""


class Stopped(Exception):
    """A cell has cost the kernel its life. The text completes "This cell ..."."""


class Kernel:
    """Starts in `folder`, and may never have more than `memory` bytes, if the system allows."""

    def __init__(self, name: str, folder: str, memory: int) -> None:
        self.manager = KernelManager(kernel_name=name)
        self.manager.start_kernel(
            cwd=folder,
            env={**_ONE_THREAD, **os.environ},
            extra_arguments=["--HistoryManager.hist_file=:memory:"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.client = self.manager.client()
        try:
            self._set_up(memory)
        except BaseException:
            self.kill()
            raise

    def _set_up(self, memory: int) -> None:
        self.client.start_channels(hb=False)
        self.client.wait_for_ready(_STARTING)
        self.process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]
        if sys.platform == "linux":  # between two looks, one array could take all there is
            limit = min(n for n in (memory, *self.process.rlimit(psutil.RLIMIT_DATA)) if n >= 0)
            self.process.rlimit(psutil.RLIMIT_DATA, (limit, limit))
        for output in self.run(_SET_UP, _STARTING, memory):
            if output.output_type == "error":
                raise RuntimeError(f"The kernel cannot load edgelab: {output.evalue}")

    def run(self, code: str, seconds: float, memory: int) -> list[NotebookNode]:
        """Return the outputs of `code`, cut to a readable length, or raise `Stopped`."""
        request = self.client.execute(code, allow_stdin=False, stop_on_error=False)
        outputs, watch, next_look = _Outputs(), self._watch(seconds, memory), 0.0
        while True:
            if time.monotonic() > next_look:
                next(watch)
                next_look = time.monotonic() + _BETWEEN_LOOKS
            with contextlib.suppress(queue.Empty):
                message = self.client.get_iopub_msg(timeout=_BETWEEN_LOOKS)
                if message["parent_header"].get("msg_id") != request:
                    continue
                if message["content"].get("execution_state") == "idle":
                    next(watch)  # what this cell has left in memory must not be blamed on the next
                    return outputs.finished()
                outputs.add(message)

    def kill(self) -> None:
        """End the kernel, and any process that it has started."""
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)

    def _watch(self, seconds: float, memory: int) -> Iterator[None]:
        """At each step, look at the kernel, and raise if it is dead or past a limit."""
        family, spent = [self.process], 0.0
        listed = before = time.monotonic()
        computed, _ = _usage(family)
        while self.manager.is_alive():
            now, (total, used) = time.monotonic(), _usage(family)
            spent += max(min(total - computed, now - before), _WAITING * (now - before))
            before, computed = now, total
            if used > memory:
                raise Stopped("was filling the memory, and was stopped")
            if spent > seconds:
                raise Stopped("took too long, and was stopped")
            if now > listed + 1:  # listing the children is dear
                with contextlib.suppress(psutil.Error):
                    family, listed = [self.process, *self.process.children(recursive=True)], now
            yield
        raise Stopped("ended Python, by a crash or an exit")


def _usage(processes: list[psutil.Process]) -> tuple[float, int]:
    """Add up the processor seconds and the bytes of memory."""
    seconds, memory = 0.0, 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:2])
            memory += process.memory_info().rss
    return seconds, memory


class _Outputs:
    """Keeps the start of a flood, and always the error and the value, on which points depend."""

    def __init__(self) -> None:
        self.kept: list[NotebookNode] = []
        self.ending: dict[str, NotebookNode] = {}
        self.text, self.data, self.is_cut = _MOST_TEXT, _MOST_DATA, False

    def add(self, message: dict[str, Any]) -> None:
        kind, content = message["msg_type"], message["content"]
        is_ending = kind in ("error", "execute_result")
        if not is_ending and kind not in ("stream", "display_data"):
            return
        if not is_ending and len(self.kept) >= _MOST_OUTPUTS:
            self.is_cut = True
            return
        with contextlib.suppress(ValidationError, LookupError, TypeError, AttributeError):
            output = v4.output_from_msg({**message, "content": encodable(self._cut(content))})
            if is_ending:
                self.ending[kind] = output
            elif output.get("text") or output.get("data"):
                self.kept.append(output)

    def _cut(self, content: dict[str, Any]) -> dict[str, Any]:
        if "text" in content:
            text = content["text"][: self.text]
            self.text -= len(text)
            self.is_cut |= text != content["text"]
            return content | {"text": text}
        if "traceback" in content:
            lines = [line[:2000] for line in content["traceback"][-20:]]
            return content | {"evalue": content["evalue"][:2000], "traceback": lines}
        data = {
            mime: part for mime, part in content["data"].items() if mime.startswith(_KEPT_TYPES)
        }
        if "text/plain" in data:
            data["text/plain"] = data["text/plain"][:_MOST_TEXT]
        if (size := len(json.dumps(data, default=str))) > self.data:
            data, size = {"text/plain": "(too large to keep)"}, 0
        self.data -= size
        return content | {"data": data, "metadata": {}}

    def finished(self) -> list[NotebookNode]:
        notice = v4.new_output("stream", text="\n... The rest of the output was dropped.\n")
        return [*self.kept, *[notice] * self.is_cut, *self.ending.values()]
