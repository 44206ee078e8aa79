"""Readers of layout files, and the repair step that they share."""
