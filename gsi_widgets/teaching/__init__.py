"""Four widgets for teaching post-selection inference. Each has a notebook with exercises."""

from ._conditioning import conditioning
from ._lessons import guarantees, naive_pvalues, peeking

__all__ = ["conditioning", "guarantees", "naive_pvalues", "peeking"]
