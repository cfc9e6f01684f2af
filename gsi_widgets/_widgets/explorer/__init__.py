"""The explorer's page, with its controls, its card and its table."""
