"""Plays a song through the engine, offline."""
