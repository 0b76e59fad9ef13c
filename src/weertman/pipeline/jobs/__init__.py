"""What each rule does. A module's `run` takes the rule's task, its inputs and its outputs."""

RARE_COLLECTION = 200_000  # new objects between two searches for garbage; Python's own default is 700
