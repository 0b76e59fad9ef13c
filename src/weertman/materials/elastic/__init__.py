"""The elastic medium around the slip plane."""
