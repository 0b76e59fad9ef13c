#!/usr/bin/env python3
"""Submits a Snakemake job script with the resources that it states, and prints the job's id."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from schedulers import current

script = Path(sys.argv[1]).read_text(encoding="utf-8")
resources = json.loads(re.search(r"^# properties = (.*)", script, re.MULTILINE).group(1))["resources"]
logs = Path(".snakemake", "cluster_logs")
logs.mkdir(parents=True, exist_ok=True)
minutes = int(resources["runtime"])

command = current().submit.format(
    mb=int(resources["mem_mb"]), minutes=minutes, seconds=60 * minutes, logs=logs
)
options = shlex.split(os.environ.get("WEERTMAN_SUBMIT_OPTIONS", ""))
reply = subprocess.run([*command.split(), *options], input=script, stdout=subprocess.PIPE, encoding="utf-8")
job = re.search(r"(?:^|<)(\d[\w.-]*)", reply.stdout, re.MULTILINE)
if reply.returncode or not job:
    sys.exit(f"The scheduler refused the job: {reply.stdout}")
print(job.group(1))
