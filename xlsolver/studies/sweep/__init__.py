"""Solving one model again for many cases."""
