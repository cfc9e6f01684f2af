"""The fitted model behind `detect`: changes, noise and seasons under one criterion."""
