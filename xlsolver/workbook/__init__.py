"""Workbook files: reading them, and changing them without loss."""
