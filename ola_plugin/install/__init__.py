"""Setting a Pi up to run the node as a service, and undoing that."""
