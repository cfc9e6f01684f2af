"""What a model means for each kind of problem. Nothing here holds the data."""
