"""The one way in for tables: frames, MultiIndexes and groupbys become rows, and rows series."""
