"""Three widgets for teaching post-selection inference. Each has a notebook with exercises."""

from ._conditioning import conditioning
from ._lessons import naive_pvalues, peeking

__all__ = ["conditioning", "naive_pvalues", "peeking"]
