"""From a parsed config to studies: its files are found, read and fitted, before any job runs."""
