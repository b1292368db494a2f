"""Feeds rowsub's exports to their real readers: Chromium, pdflatex and dot. Usage: exports.py ROWSUB"""

import re
import subprocess
import sys
import tempfile
import unittest
import xml.dom.minidom
from pathlib import Path

from browser import InBrowser
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

ROWSUB: Path = Path(sys.argv.pop(1)).resolve()
TRACES: Path = Path(__file__).resolve().parent.parent / "traces"
EXAMPLE: str = "((fun r -> r with {y = 2}) {x = 1}).x"
MARKUP: str = '</script><img src=x onerror=alert(1)><!-- &lt; $%#_^~{} é ß 名 😀 ?`'
AWKWARD: str = f'let é_名\' = {{x_1 = "{MARKUP}"; q = "\\\\end{{document}} \\""; t = `A_b}} with {{ß = λx. x}}'
FIGURES: list[str] = [
    EXAMPLE,
    "let rec map f = function [] -> [] | x :: t -> f x :: map f t",
    'let colored color self super = super with {color; describe = super.describe ^ " in " ^ self.name}',
]
LARGE: list[str] = [
    "succ (" * 400 + "1" + ")" * 400,
    "{" + "; ".join(f"label{i} = {i}" for i in range(300)) + "} with {z = 1}",
]


def rowsub(command: str, form: str, program: str) -> str:
    ran = subprocess.run([ROWSUB, command, "--format", form, "-"], input=program, capture_output=True, text=True, timeout=300)
    assert ran.returncode in (0, 1) and ran.stdout, ran.stderr
    return ran.stdout


def programs() -> list[str]:
    short = "".join(path.read_text() for path in sorted(TRACES.glob("*.rsub")))
    return [short, (TRACES / "programs" / "interpreter.rsub").read_text(), AWKWARD, *LARGE]


class Documents(unittest.TestCase):
    def compile(self, document: str) -> set[float]:
        """Gives the sizes of its type. No line may be wider than its column."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "out.tex").write_text("\\pdfcompresslevel=0\n" + document)
            pdflatex = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "out.tex"]
            ran = subprocess.run(pdflatex, cwd=folder, capture_output=True, text=True, errors="replace", timeout=300)
            self.assertEqual(ran.returncode, 0, ran.stdout[-2000:])
            self.assertEqual(re.findall("Missing character.*|Overfull .hbox.*", Path(folder, "out.log").read_text(errors="replace")), [])
            return {float(size) * 72.27 / 72 for size in re.findall(rb"/F\d+ ([\d.]+) Tf", Path(folder, "out.pdf").read_bytes())}

    def test_latex_compiles(self) -> None:
        for program in programs():
            for command in ("trace", "derive"):
                with self.subTest(command=command, program=program[:40]):
                    self.compile(rowsub(command, "latex", program))

    def test_a_fragment_fits_a_column_in_legible_type(self) -> None:
        for program in FIGURES:
            for command in ("trace", "derive"):
                fragment = re.findall(r"^\\begingroup$.*^\\endgroup$", rowsub(command, "latex", program), re.M | re.S)[0]
                for page in ("{article}", "[twocolumn]{article}\\textwidth=490pt"):
                    with self.subTest(command=command, program=program, page=page):
                        sizes = self.compile(f"\\documentclass{page}\\begin{{document}}Before.\n{fragment}\nAfter.\\end{{document}}")
                        self.assertGreaterEqual(min(sizes), 7)

    def test_dot_draws(self) -> None:
        for program in programs()[:3]:
            ran = subprocess.run(["dot", "-Tsvg"], input=rowsub("trace", "dot", program), capture_output=True, text=True, timeout=300)
            self.assertEqual((ran.returncode, ran.stderr), (0, ""))
            self.assertTrue(xml.dom.minidom.parseString(ran.stdout).getElementsByTagName("ellipse"))


class Page(InBrowser):
    def tearDown(self) -> None:
        self.assertEqual(self.browser.get_log("browser"), [])
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource').length"), 0)

    def open(self, program: str) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".html", encoding="utf-8") as page:
            page.write(rowsub("trace", "html", program))
            page.flush()
            self.browser.get(Path(page.name).as_uri())

    def press(self, *keys: str) -> None:
        self.browser.find_element(By.TAG_NAME, "body").send_keys(*keys)

    def test_the_graph_fits_and_zooms(self) -> None:
        clipped = """const pane = graph.getBoundingClientRect();
            return [...graph.querySelectorAll("rect")].map(n => n.getBoundingClientRect())
                .filter(n => n.right > pane.right + 1 || n.bottom > pane.bottom + 1).length"""
        apart = """const [a, b] = [left, right].map(n => n.getBoundingClientRect());
            return a.right <= b.left + 1 || b.bottom <= a.top + 1"""
        for size in [(390, 800), (1366, 768)]:
            self.resize(*size)
            self.open(FIGURES[1])
            self.press(Keys.END)
            self.assert_fits()
            self.assertEqual([self.browser.execute_script(script) for script in (clipped, apart)], [0, True])
            self.press("+++")
            self.assertGreater(self.browser.execute_script(clipped), 0)

    def test_stepping_moves_the_source_and_the_graph(self) -> None:
        self.open(EXAMPLE)
        self.assertEqual(self.texts("#graph g"), [])
        self.press(Keys.ARROW_RIGHT * 4)
        self.assertEqual(self.texts("#line") + self.texts("mark"), ["constrain α ≤ {y: θ; ρ}", "r with {y = 2}"])
        self.assertEqual(self.texts("#graph g text"), ["α", "θ", "ρ", "{y: θ; ρ}"])
        self.press(Keys.ARROW_LEFT)
        self.assertEqual(self.texts("#graph g text"), ["α"])
        self.press("n")
        self.assertEqual(self.texts("#line"), ["= {y: int; ρ}"])
        self.press(Keys.END)
        self.assertEqual(self.texts("#line") + self.texts("#outcome div")[-1:], ["= γ", "- : int"])

    def test_calls_collapse_and_detail_changes(self) -> None:
        self.open(EXAMPLE)
        rows = len(self.texts(".row"))
        self.browser.find_element(By.CSS_SELECTOR, "button.toggle").click()
        self.assertEqual(len(self.texts(".row")), 2)
        self.press("c")
        self.assertEqual(len(self.texts(".row")), rows)
        self.browser.find_element(By.CSS_SELECTOR, "option[value=full]").click()
        self.assertEqual(len(self.texts(".row")), 43)

    def test_light_and_dark(self) -> None:
        self.open(EXAMPLE)
        colours = set()
        for _ in range(2):
            self.press("t")
            colours.add(self.browser.execute_script("return getComputedStyle(document.body).backgroundColor"))
        self.assertEqual(colours, {"rgb(255, 255, 255)", "rgb(20, 23, 28)"})

    def test_text_stays_text(self) -> None:
        self.open(AWKWARD)
        self.press(Keys.END)
        self.assertEqual(self.texts("#source"), [AWKWARD])
        self.assertEqual(self.texts("img"), [])

    def test_a_failure_and_a_long_trace(self) -> None:
        self.open("1 + " * 9000 + "1\nnot 1")
        self.press(Keys.END, Keys.ARROW_LEFT)
        self.assertLess(len(self.texts(".row")), 1000)
        self.browser.find_elements(By.CSS_SELECTOR, "#statement option")[1].click()
        self.assertEqual(self.texts(".row.failing .text")[-1], "clash int ≰ bool")


if __name__ == "__main__":
    unittest.main()
