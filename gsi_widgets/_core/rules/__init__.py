"""The form of a rule: data in, a model out, and where on a line that model holds."""
