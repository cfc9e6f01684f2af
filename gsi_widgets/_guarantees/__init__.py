"""A guarantee turns a model and a contrast into a result."""
