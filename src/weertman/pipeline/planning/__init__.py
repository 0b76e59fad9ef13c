"""The jobs of each study: their points, names, files and resources."""
