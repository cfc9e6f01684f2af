"""Rules that go straight to a model, and the optimal partitions that both engines use."""
