"""What the commands share."""


def flags(key: str) -> list[str]:
    """The spellings of a config's key as an option: with hyphens, and as it is."""
    return list(dict.fromkeys([f"--{key.replace('_', '-')}", f"--{key}"]))
