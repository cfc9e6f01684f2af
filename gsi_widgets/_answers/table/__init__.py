"""The answer for a table of series: its findings, its overview and its report."""
