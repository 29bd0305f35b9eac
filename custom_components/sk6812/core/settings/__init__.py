"""Settings, described once for the node's file, the forms and the API."""
