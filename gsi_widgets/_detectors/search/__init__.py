"""The search for the model that is best by a criterion."""
