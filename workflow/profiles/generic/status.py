#!/usr/bin/env python3
"""Says whether a job is still in the queue.

Not every site keeps exit codes, so a job that has left counts as a success. Snakemake then looks for
its output, which is whole or absent, and retries the job if it is absent.
"""

import re
import subprocess
import sys

from schedulers import current

scheduler = current()
reply = subprocess.run([*scheduler.query.split(), sys.argv[1]], capture_output=True, encoding="utf-8")
if reply.returncode:  # a scheduler that does not answer is no news of the job
    ended = re.search(
        r"unknown job|invalid job|has finished|do not exist|not found",
        reply.stdout + reply.stderr,
        re.IGNORECASE,
    )
else:
    ended = re.search(scheduler.ended, reply.stdout + reply.stderr)
print("success" if ended else "running")
