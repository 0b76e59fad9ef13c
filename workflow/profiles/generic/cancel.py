#!/usr/bin/env python3
"""Cancels the jobs with the given ids."""

import re
import sys
from collections import defaultdict

from schedulers import ask, current, place_of

ENDED = r"(?i)not exist|not found|unknown job|invalid job|finished|already"  # what is said of such a job

numbers_at = defaultdict(list)
for job in sys.argv[1:]:
    number, place = place_of(job)
    numbers_at[place].append(number)

for place, numbers in numbers_at.items():
    command = " ".join([current().cancel, place, *numbers])
    code, answer = ask(command)
    if code in (126, 127) or (code and not re.search(ENDED, answer)):
        print(f"Warning: cannot cancel the jobs ({answer.strip()[:100]}). Try: {command}", file=sys.stderr)
