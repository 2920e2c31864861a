"""Puts the Solve button and its VBA into workbooks, and takes them out."""
