"""Proving a schedule the best, and bounding what the best can be."""
