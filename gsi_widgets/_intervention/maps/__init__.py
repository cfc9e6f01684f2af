"""The noise and the scale of the values on a graph."""
