"""Pixels in and out: files, samples, test patterns, noise and input validation."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, submodules=["patterns"])
