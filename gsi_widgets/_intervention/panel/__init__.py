"""The changes that several series of a table share."""
