"""Tables, and the measurements behind them, from the netCDF results alone."""
