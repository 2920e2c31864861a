"""Declare a design model in a few lines of Python, and get an ordinary workbook with a Solver model."""

from xlsolver.template.declaration import Template

__all__ = ["Template"]
