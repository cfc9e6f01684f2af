"""Answers, figures and reports. Matplotlib is imported only when a figure is drawn."""
