"""Turns a handbook table into a formula."""
