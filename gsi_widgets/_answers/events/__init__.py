"""What happened in a series: its main and its confirmed changes, as episodes and sentences."""
