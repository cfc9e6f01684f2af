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
