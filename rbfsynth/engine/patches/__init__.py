"""Turns a preset into a patch, in Python, and keeps it in the cache."""
