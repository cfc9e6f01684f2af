"""The objects that users hold, which tie the stages together."""
