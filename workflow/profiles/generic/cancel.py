#!/usr/bin/env python3
"""Cancels the jobs with the given ids."""

import subprocess
import sys

from schedulers import current

sys.exit(subprocess.run([current().cancel, *sys.argv[1:]]).returncode)
