"""The conditional test when sigma is not known."""
