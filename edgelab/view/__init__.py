"""Pictures, plots and explorers.

Everything is drawn from a dict of title to panel. A panel is a plain array, or one of the
classes here when it needs a unit, limits or marks.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
