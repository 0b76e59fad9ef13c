#!/usr/bin/env python3
"""Submits a Snakemake job script with the resources that it states, and prints the job's id.

Not every site keeps exit codes, so the job writes its own into a file.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from uuid import uuid4

from schedulers import RECORDS, current

script = Path(sys.argv[1]).absolute()
properties = json.loads(re.search(r"^# properties = (.*)", script.read_text("utf-8"), re.MULTILINE).group(1))
RECORDS.mkdir(parents=True, exist_ok=True)
stem = RECORDS / uuid4().hex[:12]
path, code = shlex.quote(str(script)), shlex.quote(f"{stem.absolute()}.exit")
wrapper = f"#!/bin/sh\n/bin/sh {path}\nstatus=$?\necho $status > {code}\nexit $status\n"

minutes, mb = int(properties["resources"]["runtime"]), int(properties["resources"]["mem_mb"])
command = current().submit.format(mb=mb, minutes=minutes, seconds=60 * minutes, log=f"{stem}.log")
options = shlex.split(os.environ.get("WEERTMAN_SUBMIT_OPTIONS", ""))
try:
    reply = subprocess.run(
        [*command.split(), *options], input=wrapper, stdout=subprocess.PIPE, encoding="utf-8"
    )
except OSError as error:
    sys.exit(f"Error: cannot run {command.split()[0]}: {error.strerror}")
job = re.search(r"(?:^|<)(\d[\w.-]*(?:;[\w.-]+)?)", reply.stdout, re.MULTILINE)
if reply.returncode or not job:
    sys.exit(f"Error: the scheduler refused the job. {reply.stdout}")
(RECORDS / f"{job.group(1)}.json").write_text(
    json.dumps({"stem": str(stem), "logs": properties.get("log", [])})
)
print(job.group(1))
