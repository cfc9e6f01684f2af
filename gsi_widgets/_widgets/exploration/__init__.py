"""The record of what an analyst was shown and tested. It needs no widget."""
