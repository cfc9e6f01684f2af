"""The tables and the words for coefficients and effects."""
