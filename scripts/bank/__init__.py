"""The recipes of the presets that are learned from recordings."""
