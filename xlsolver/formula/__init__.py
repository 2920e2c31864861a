"""Excel's formula language."""
