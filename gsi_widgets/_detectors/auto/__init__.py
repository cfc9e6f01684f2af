"""Fit the noise of a real series together with its changes, since each can pass for the other."""
