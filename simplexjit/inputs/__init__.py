"""Checking what users pass in: arrays, names and edits."""
