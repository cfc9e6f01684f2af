"""The model of one series, and the tests of its changes."""
