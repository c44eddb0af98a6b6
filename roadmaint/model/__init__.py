"""Immutable problem data and results, shared by every other part."""
