"""Solving a model, and the questions that follow a solve."""
