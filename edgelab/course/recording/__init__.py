"""Explorers that move without a kernel, for the website and the slides.

`running` runs a lesson, `frames` takes each explorer through the settings that `plans` lists, and
`store` packs what it shows. In the browser, ``view/static/recorded.js`` plays it back.
"""

from edgelab.course.recording.pages import publish, write_player

__all__ = ["publish", "write_player"]
