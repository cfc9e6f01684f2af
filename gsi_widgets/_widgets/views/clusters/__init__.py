"""The clusters of a graph, a map or an image."""
