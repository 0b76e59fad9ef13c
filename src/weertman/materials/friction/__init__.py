"""Real atoms around a core, inside a flexible boundary: their own core, and their Peierls stress."""
