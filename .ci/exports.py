"""Feeds rowsub's exports to their real readers: Chromium, pdflatex and dot. Usage: exports.py ROWSUB"""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

ROWSUB: Path = Path(sys.argv.pop(1)).resolve()
TRACES: Path = Path(__file__).resolve().parent.parent / "traces"
EXAMPLE: str = "((fun r -> r with {y = 2}) {x = 1}).x"
MARKUP: str = '</script><img src=x onerror=alert(1)><!-- &lt; $%#_^~{} é ß 名 😀 ?`'
AWKWARD: str = f'let é_名\' = {{x_1 = "{MARKUP}"; q = "\\\\end{{document}} \\""; t = `A_b}} with {{ß = λx. x}}'
LARGE: list[str] = [
    "succ (" * 400 + "1" + ")" * 400,
    "{" + "; ".join(f"label{i} = {i}" for i in range(300)) + "} with {z = 1}",
]


def rowsub(command: str, form: str, program: str) -> str:
    ran = subprocess.run([ROWSUB, command, "--format", form, "-"], input=program, capture_output=True, text=True)
    assert ran.returncode in (0, 1) and ran.stdout, ran.stderr
    return ran.stdout


def programs() -> list[str]:
    short = "".join(path.read_text() for path in sorted(TRACES.glob("*.rsub")))
    return [short, (TRACES / "programs" / "interpreter.rsub").read_text(), AWKWARD, *LARGE]


class Documents(unittest.TestCase):
    def test_latex_compiles(self) -> None:
        for program in programs():
            for command in ("trace", "derive"):
                with self.subTest(command=command, program=program[:40]), tempfile.TemporaryDirectory() as folder:
                    Path(folder, "out.tex").write_text(rowsub(command, "latex", program))
                    pdflatex = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "out.tex"]
                    ran = subprocess.run(pdflatex, cwd=folder, capture_output=True, text=True, errors="replace")
                    self.assertEqual(ran.returncode, 0, ran.stdout[-2000:])
                    self.assertNotIn("Missing character", Path(folder, "out.log").read_text(errors="replace"))

    def test_dot_draws(self) -> None:
        for program in programs()[:3]:
            ran = subprocess.run(["dot", "-Tsvg"], input=rowsub("trace", "dot", program), capture_output=True, text=True)
            self.assertEqual((ran.returncode, ran.stderr), (0, ""))
            self.assertIn("<ellipse", ran.stdout)


class Page(unittest.TestCase):
    browser: webdriver.Chrome

    @classmethod
    def setUpClass(cls) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
        for flag in [*flags.split(), "disable-sync", "window-size=1400,900", *(["no-sandbox"] * (os.geteuid() == 0))]:
            options.add_argument(f"--{flag}")
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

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

    def texts(self, selector: str) -> list[str]:
        return self.browser.execute_script("return [...document.querySelectorAll(arguments[0])].map(n => n.textContent)", selector)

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
