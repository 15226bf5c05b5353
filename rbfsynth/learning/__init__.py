"""A preset from recorded sounds. Knows nothing of the terminal."""
