"""Changing the strips of a running node, in its file and on its outputs alike."""
