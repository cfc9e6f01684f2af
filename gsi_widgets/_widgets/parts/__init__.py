"""What any widget needs: styles, background work, and copies for a saved notebook."""
