"""Feeds rowsub's figures to pdflatex and dot, and measures what they draw. Usage: figures.py ROWSUB"""

import re
import subprocess
import sys
import tempfile
import unittest
import xml.dom.minidom
from dataclasses import dataclass
from pathlib import Path

from samples import AWKWARD, EXAMPLE, MAP, ROOT, export

ROWSUB: Path = Path(sys.argv.pop(1)).resolve()
FORMS: list[tuple[str, str]] = [("trace", "latex"), ("derive", "latex"), ("derive", "mathpartir")]
FIGURES: list[str] = [
    EXAMPLE,
    MAP,
    'let colored color self super = super with {color; describe = super.describe ^ " in " ^ self.name}',
]
SHORT: str = "".join(path.read_text() for path in sorted(ROOT.glob("traces/*.rsub")))
REAL: list[str] = [(ROOT / "traces" / "programs" / f"{name}.rsub").read_text() for name in ("interpreter", "config")]
LARGE: list[str] = [
    "succ (" * 400 + "1" + ")" * 400,
    "{" + "; ".join(f"label{i} = {i}" for i in range(300)) + "} with {z = 1}",
    f"let {'W' * 200} = (\"{'m ' * 200}\", {'1' * 18})",
]
# PDF counts 72 points to the inch, and TeX 72.27.
TEX_POINTS: float = 72.27 / 72


@dataclass
class Word:
    text: str
    left: float
    right: float
    bottom: float


@dataclass
class Typeset:
    sizes: set[float]
    words: list[Word]
    # The left end, the right end and the distance from the top of each horizontal bar.
    bars: list[tuple[float, float, float]]
    lines: list[str]


def fragment(document: str) -> str:
    return str(re.findall(r"^\\begingroup$.*^\\endgroup$", document, re.M | re.S)[0])


class Figures(unittest.TestCase):
    def compile(self, document: str) -> Typeset:
        """No line may be wider than its column."""
        with tempfile.TemporaryDirectory() as folder:
            def run(*command: str) -> str:
                ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=300)
                self.assertEqual(ran.returncode, 0, ran.stdout[-2000:])
                return ran.stdout

            Path(folder, "out.tex").write_text("\\pdfcompresslevel=0 \\pdfobjcompresslevel=0\n" + document)
            run("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "out.tex")
            self.assertEqual(re.findall("Missing character.*|Overfull .hbox.*", Path(folder, "out.log").read_text(errors="replace")), [])
            pdf, boxes = Path(folder, "out.pdf").read_text("latin-1"), run("pdftotext", "-bbox", "out.pdf", "-")
            height = float(re.findall(r'<page width="[\d.]+" height="([\d.]+)"', boxes)[0])
            words = re.findall(r'xMin="([\d.]+)" yMin="[\d.]+" xMax="([\d.]+)" yMax="([\d.]+)">(.*)</word>', boxes)
            bars = re.findall(r"1 0 0 1 ([\d.]+) ([\d.]+) cm\n\[\]0 d 0 J [\d.]+ w 0 0 m ([\d.]+) 0 l S", pdf)
            return Typeset(
                sizes={float(size) * TEX_POINTS for size in re.findall(r"/F\d+ ([\d.]+) Tf", pdf)},
                words=[Word(text, float(left), float(right), float(bottom)) for left, right, bottom, text in words],
                bars=[(float(x), float(x) + float(length), height - float(y)) for x, y, length in bars],
                lines=["".join(line.split()) for line in run("pdftotext", "-layout", "out.pdf", "-").splitlines() if line.strip()],
            )

    def test_any_program_compiles_and_fits_its_width(self) -> None:
        for program in [SHORT, *REAL, AWKWARD, *LARGE]:
            for command, form in FORMS:
                for width in (180, 395):
                    with self.subTest(command=command, form=form, program=program[:40], width=width):
                        words = self.compile(export(ROWSUB, command, form, program, f"--width={width}")).words
                        # The text starts an inch from the edge. A long line number may hang into that margin.
                        self.assertLess(max(word.right for word in words), 72 + (width + 1) / TEX_POINTS)

    def test_a_fragment_fits_any_line_in_legible_type(self) -> None:
        for program in FIGURES:
            for command, form in FORMS:
                body = fragment(export(ROWSUB, command, form, program))
                package = "\\usepackage{mathpartir}" * (form == "mathpartir")
                for page in ("{article}", "[twocolumn]{article}\\textwidth=490pt"):
                    with self.subTest(command=command, form=form, program=program, page=page):
                        text = f"Before.\n{body}\n\\begin{{figure}}[h]\\centering\n{body}\n\\end{{figure}}After."
                        sizes = self.compile(f"\\documentclass{page}{package}\\begin{{document}}{text}\\end{{document}}").sizes
                        self.assertGreaterEqual(min(sizes), 7)

    def test_a_bar_is_as_wide_as_its_judgement_and_the_example_is_one_tree(self) -> None:
        for form in ("latex", "mathpartir"):
            figure = self.compile(export(ROWSUB, "derive", form, EXAMPLE))
            self.assertEqual(len(figure.bars), 9)
            # One tree of five rules' height has its bars at five heights.
            self.assertEqual(len({round(top) for _, _, top in figure.bars}), 5)
            judged = [word for word in figure.words if not word.text.startswith("T-") and word.bottom < max(top for _, _, top in figure.bars) + 14]
            self.assertGreater(len(judged), 60)
            for word in judged:
                is_under = [left - 0.5 <= word.left and word.right <= right + 0.5 and 0 < word.bottom - top < 14 for left, right, top in figure.bars]
                self.assertIn(True, is_under, f"{form}: {word}")

    def test_a_bar_reaches_under_a_premise_that_is_drawn_apart(self) -> None:
        for program in ("(fun x -> x) (not (not (not true)), not (not false))", "(not (not (not true)), not (not false), 1)"):
            figure = self.compile(export(ROWSUB, "derive", "latex", program, "--width=220"))
            # The name of a subtree also heads that subtree, where an `=` follows it.
            signs = [word for word in figure.words if word.text == "="]
            names = [word for word in figure.words if word.text.startswith("D")]
            names = [word for word in names if not any(abs(sign.bottom - word.bottom) < 4 and 0 < sign.left - word.right < 12 for sign in signs)]
            self.assertTrue(names)
            for word in names:
                is_over = [left - 0.5 <= word.left and word.right <= right + 0.5 and -3 < top - word.bottom < 8 for left, right, top in figure.bars]
                self.assertIn(True, is_over, f"{program}: {word}")

    def test_a_note_moves_before_a_step_is_broken_and_a_type_stays_whole(self) -> None:
        lines = self.compile(export(ROWSUB, "trace", "latex", EXAMPLE, "--width=column")).lines
        ninth = lines.index("9constrainα→{y:int;ρ}≤{x:int}→β")
        self.assertEqual(lines[ninth + 1], "//βfresh")
        for width in ("180", "column", "page"):
            for line in self.compile(export(ROWSUB, "trace", "latex", EXAMPLE, f"--width={width}")).lines:
                self.assertEqual(line.count("{"), line.count("}"), line)
                self.assertFalse(line.endswith("→") or line.startswith("→"), line)

    def test_the_text_around_a_fragment_does_not_change_it(self) -> None:
        for command in ("trace", "derive"):
            body = fragment(export(ROWSUB, command, "latex", EXAMPLE))
            alone, inside = (
                self.compile(f"\\documentclass{{article}}\\begin{{document}}{setting}\n{body}\\end{{document}}").words
                for setting in ("", "\\centering\\itshape\\bfseries")
            )
            self.assertEqual(alone, inside)

    def test_a_name_is_not_broken_if_it_fits_a_line(self) -> None:
        program = "fun c -> {first_field_name = c; second_field_name = 1; third_field_name = true; fourth_field_name = 2}"
        for width in ("200", "column", "page"):
            for line in self.compile(export(ROWSUB, "derive", "latex", program, f"--width={width}")).lines:
                self.assertEqual(line.count("eld"), line.count("name"), line)

    def test_dot_draws(self) -> None:
        for program in [SHORT, *REAL, AWKWARD]:
            ran = subprocess.run(["dot", "-Tsvg"], input=export(ROWSUB, "trace", "dot", program), capture_output=True, text=True, timeout=300)
            self.assertEqual((ran.returncode, ran.stderr), (0, ""))
            self.assertTrue(xml.dom.minidom.parseString(ran.stdout).getElementsByTagName("ellipse"))


if __name__ == "__main__":
    unittest.main()
