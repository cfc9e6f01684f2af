"""A series with its data, whose changes can be edited."""
