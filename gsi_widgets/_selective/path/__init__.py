"""The paper's detector: the dual path, its penalties, stop rules and exact limits."""
