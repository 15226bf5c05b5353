"""Turns marked Python into machine code, and loads it. There is no sound in this folder.

`marks`, `records`, `vectors`, `target` and `loading` need no numba. The other files do, and are
imported only when the cache cannot help.
"""
