"""The dual path algorithm."""
