"""Detectors turn data into a model, and say where on a line that model holds."""
