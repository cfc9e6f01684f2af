"""A quick score of `detect`, which is compared seed by seed with an earlier run."""
