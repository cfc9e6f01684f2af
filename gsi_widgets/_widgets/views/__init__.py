"""Pictures of a model, which can be clicked."""
