"""The noise that tests assume, and its estimates."""
