"""The linear algebra of each kind of penalty matrix."""
