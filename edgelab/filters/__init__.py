"""Filters: an array goes in, and an array of measurements comes out."""
