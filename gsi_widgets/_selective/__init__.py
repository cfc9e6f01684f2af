"""The paper's selective inference: the lasso path, the truncation, and the TG test.

Read it in that order. `path.algorithm` is the dual path, and `path.rules` stops it.
`path.polyhedron` finds the truncation limits given the path, and `path.walk` given the model.
`truncation` is the truncated Gaussian, and `conditional` puts the test together.
"""
