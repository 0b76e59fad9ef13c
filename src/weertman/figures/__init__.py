"""Figures, from the netCDF results alone. Matplotlib loads only when one is drawn."""
