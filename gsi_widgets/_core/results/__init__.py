"""The plain records that tests return."""
