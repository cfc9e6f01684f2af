"""The fused lasso on a graph as a sequence of clusterings, by minimum cuts (Hoefling, 2010)."""
