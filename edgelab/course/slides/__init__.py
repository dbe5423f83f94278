"""Lectures, made of the lessons' cells and the ``slides`` in their metadata."""
