"""What follows the voices: bodies, reverb and limiter."""
