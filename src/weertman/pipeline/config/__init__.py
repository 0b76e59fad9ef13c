"""The config, in two steps: `parsing` reads no data, and then `resolving` reads and fits."""
