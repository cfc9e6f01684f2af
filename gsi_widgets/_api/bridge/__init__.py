"""Where the fitted model meets the paper's interface, which has one kind of change."""
