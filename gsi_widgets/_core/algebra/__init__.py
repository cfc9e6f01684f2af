"""Graphs, splines and least squares, shared by structures and detectors."""
