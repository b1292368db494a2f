"""Programs that several checks use, and a way to export them."""

import subprocess
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
EXAMPLE: str = "((fun r -> r with {y = 2}) {x = 1}).x"
MAP: str = "let rec map f = function [] -> [] | x :: t -> f x :: map f t"
MARKUP: str = '</script><img src=x onerror=alert(1)><!-- &lt; $%#_^~{} é ß 名 😀 ?`'
AWKWARD: str = f'let é_名\' = {{x_1 = "{MARKUP}"; q = "\\\\end{{document}} \\""; t = `A_b}} with {{ß = λx. x}}'


def export(rowsub: Path, command: str, form: str, program: str, *options: str) -> str:
    ran = subprocess.run([rowsub, command, "--format", form, *options, "-"], input=program, capture_output=True, text=True, timeout=300)
    assert ran.returncode in (0, 1) and ran.stdout, ran.stderr
    return ran.stdout
