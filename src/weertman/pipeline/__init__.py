"""What the Snakemake rules call. Nothing here is public: the interface is the config and the results."""
