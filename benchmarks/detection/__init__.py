"""The study of which changes are confirmed, and of how often one is claimed falsely."""
