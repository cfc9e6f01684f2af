"""The regions of a map, in a table and in words."""
