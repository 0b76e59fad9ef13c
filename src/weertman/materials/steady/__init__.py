"""Steady motion: the core at a given speed or stress, and its uncertainty."""
