"""The one reader of dates, for files, frames, indexes and the dates that a user names."""
