"""What counts as rounding error."""

# Relative differences below these are ties, in the dual path of each kind of penalty.
CHAIN_PRECISION = 1e-13
TREND_PRECISION = 1e-14
VARYING_PRECISION = 1e-11
DEFICIENT_PRECISION = 1e-10  # wherever the rows of D depend on one another, as on a graph

# A truncation limit this near the estimate is a tie, in standard errors. Storage blurs the
# exact ties of rounded data by up to about the second figure.
TIE = 1e-11
ROUNDED_TIE = 1e-3

# Data that span more sigmas than the first are refused if rounding blurs them by the second.
SAFE_RANGE = 1e6
MOST_BLUR = 0.01

# A graph's Laplacian squares its weights; past this ratio its solves lose the digits needed.
MOST_WEIGHT_RATIO = 1e4

# The most points at which each order's path is known to be accurate; see docs/limits.md.
MOST_POINTS = {1: 120_000, 2: 20_000, 3: 10_000, 4: 2_000, 5: 300, 6: 100, 7: 60}
