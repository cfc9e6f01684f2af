"""Truncation limits, and the tests that use them."""
