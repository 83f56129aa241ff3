"""Record the original script's outputs again: python -m reference_r.record"""

import hashlib
import json
import math
import subprocess

from accuracy_estimate.workflow.r_bridge import load_function
from reference_r.cases import NAMED, random_case
from reference_r.scripts import HERE, find_original

RECORDED = HERE / "recorded.jsonl"
RANDOM_CASES = 300


def main():
    script = find_original()
    if script is None:
        raise SystemExit("The original script was not found; see reference_r/README.md")
    run = load_function(script)
    version = subprocess.check_output(["Rscript", "-e", "cat(R.version.string)"], text=True)
    lines = [
        {
            "script_sha256": hashlib.sha256(script.read_bytes()).hexdigest(),
            "r_version": version,
            "command": "python -m reference_r.record",
        }
    ]
    cases = NAMED | {f"random {seed}": random_case(seed) for seed in range(RANDOM_CASES)}
    for name, case in cases.items():
        tables = run(*case.arguments())
        figures = {
            key: [[None if math.isnan(v) else v for v in row] for row in table.to_numpy().tolist()]
            for key, table in tables.items()
        }
        names = {"rows": list(tables["CLASSES_ACC"].index), "columns": list(tables["CLASSES_ACC"])}
        lines.append({"name": name, "input": case._asdict(), "labels": names, "output": figures})
    RECORDED.write_text("".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines))


if __name__ == "__main__":
    main()
