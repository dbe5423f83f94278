"""The checks of the labs: one module a chapter, each with an ``EXERCISES`` dict by id."""
