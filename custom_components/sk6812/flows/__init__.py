"""The steps that add or change a strip, a segment or a node, and their forms."""
