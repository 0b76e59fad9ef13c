"""A slip of one or two components on a periodic surface, on a ladder's nodes."""
