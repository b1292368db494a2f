"""Compares rowsub with the OCaml toplevel on the programs of tests/ocaml.

Each must give OCaml's value for `answer`, and each definition must accept OCaml's type as its annotation.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# `<` is on integers unless an operand's type is known, so these have `int` where OCaml has a variable.
ON_INTEGERS = {("sorting", "quicksort"), ("red-black trees", "insert"), ("heaps", "meld"), ("heaps", "drain")}


def output(command: list[str], text: str) -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=60, check=False).stdout


def faults(binary: str, title: str, program: str) -> list[str]:
    theirs = " ".join(output(["ocaml", "-noprompt", "-noinit"], program + ";;").replace("String.t ", "string ").split())
    values = re.findall(r"val (\S+|\( \S+ \)) : (.*?) = (.*?)(?= val | type | exception |$)", theirs)
    if not values or values[-1][0] != "answer":
        return [f"{title}: OCaml says {theirs}"]
    checks = [f"let _ : {ty} = {name}" for name, ty, _ in values if (title, name) not in ON_INTEGERS]
    text = "\n;;\n".join([program, *checks, f"answer = ({values[-1][2]})"])
    ours = [json.loads(line) for line in output([binary, "run", "--format", "json", "-"], text).splitlines()]
    errors = [f"{title}: {result['error']['message']}" for result in ours if result["error"]]
    return errors or ([] if ours[-1]["value"] == "true" else [f"{title}: the answer is not {values[-1][2]}"])


def main() -> None:
    texts = [path.read_text() for path in sorted(ROOT.glob("tests/ocaml/*.ml"))]
    programs = [piece.split(" *)\n", 1) for text in texts for piece in text.split("(*** ")[1:]]
    found = [fault for title, program in programs for fault in faults(sys.argv[1], title, program)]
    print("\n".join([*found, f"{len(programs)} programs, {len(found)} faults"]))
    sys.exit(bool(found) or not programs)


main()
