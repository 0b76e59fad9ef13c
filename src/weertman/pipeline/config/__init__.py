"""Parsing a config: its keys and its values. Nothing here reads a data file."""
