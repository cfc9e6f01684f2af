"""The form of a guarantee, and the two that need no path: simultaneous and split."""
