"""edgelab: a course on edge detection, and the library behind it.

The public interface is what ``__init__.pyi`` lists. Each name is imported when it is first used,
so ``import edgelab`` does not wait for matplotlib or Jupyter.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
