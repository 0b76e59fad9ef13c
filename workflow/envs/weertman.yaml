# The libraries that the jobs use. Jobs run in the Python that runs Snakemake, which must have weertman too.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - ase>=3.23
  - defusedxml>=0.7.1
  - matplotlib-base>=3.9
  - netcdf4>=1.7.1
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pint>=0.24.4
  - psutil>=5.9
  - pyyaml>=6
  - scipy>=1.15
  - spglib>=2.5
  - xarray>=2025.1
