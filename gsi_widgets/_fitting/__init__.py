"""The fit behind `detect`: one regression, one family of noise and one criterion."""
