"""The compiled code. It allocates nothing and needs no Python, so any host can call it."""
