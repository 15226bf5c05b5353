"""The MIDI interpreter: bytes become channel state, and notes."""
