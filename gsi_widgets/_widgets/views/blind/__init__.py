"""The step-sign view, which shows a model without its data."""
