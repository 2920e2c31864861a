"""From a workbook to a Problem, and from a point back to the sheet."""
