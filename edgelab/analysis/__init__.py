"""Questions about filters and detectors: what they do to waves, how wrong they are, which wins."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
