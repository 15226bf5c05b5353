"""A patch, and what the core makes of it for a sample rate and its parameters."""
