"""Detectors: an array goes in, and edges come out."""
