"""Learns notes that die away."""
