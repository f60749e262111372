"""Compares a fresh install's first plan with the plan that follows once the search is compiled.

python benchmarks/first_plan.py INSTANCE
"""

import json
import os
import subprocess
import sys
import tempfile
import time

if __name__ == "__main__":
    command, costs = [sys.executable, "-m", "milkrun_core", "plan", sys.argv[1], "--json"], []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        for name, waits in (("first", ""), ("compiled", "wait")):
            began, settings = time.monotonic(), {"NUMBA_CACHE_DIR": cache, "MILKRUN_COMPILE": waits}
            output = subprocess.run(
                command, env=os.environ | settings, stdout=subprocess.PIPE, check=False
            ).stdout
            costs.append(json.loads(output)["plan"]["cost"])
            print(f"{name}: cost {costs[-1]:.1f} after {time.monotonic() - began:.1f} s")
    print(f"The first plan costs {costs[0] / costs[1] - 1:+.1%}.")
