"""Stop rules and noise levels."""
