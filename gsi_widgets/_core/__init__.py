"""What everything above shares: structures, noise, algebra, and the form of rules and results."""
