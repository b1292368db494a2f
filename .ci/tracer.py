"""Drives the exported HTML trace in Chromium. Usage: tracer.py ROWSUB"""

import sys
import tempfile
import unittest
from pathlib import Path

from browser import InBrowser
from samples import AWKWARD, EXAMPLE, MAP, ROOT, export
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

ROWSUB: Path = Path(sys.argv.pop(1)).resolve()


class Page(InBrowser):
    def tearDown(self) -> None:
        self.assertEqual(self.browser.get_log("browser"), [])
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource').length"), 0)

    def open(self, program: str) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".html", encoding="utf-8") as page:
            page.write(export(ROWSUB, "trace", "html", program))
            page.flush()
            self.browser.get(Path(page.name).as_uri())

    def press(self, *keys: str) -> None:
        self.browser.find_element(By.TAG_NAME, "body").send_keys(*keys)

    def test_the_graph_fits_and_zooms(self) -> None:
        clipped = """const pane = graph.getBoundingClientRect();
            return [...graph.querySelectorAll("rect")].map(n => n.getBoundingClientRect())
                .filter(n => n.left < pane.left - 1 || n.right > pane.right + 1 || n.bottom > pane.bottom + 1).length"""
        apart = """const [a, b] = [steps, graph].map(n => n.getBoundingClientRect());
            return a.right <= b.left + 1 || a.bottom <= b.top + 1"""
        for size in [(390, 800), (1366, 768)]:
            self.resize(*size)
            self.open(MAP)
            self.press(Keys.END)
            self.assert_fits()
            self.assertEqual([self.browser.execute_script(script) for script in (clipped, apart)], [0, True])
            self.press("+++")
            self.assertGreater(self.browser.execute_script(clipped), 0)

    def go_to(self, line: str) -> None:
        self.browser.find_elements(By.CSS_SELECTOR, ".row")[self.texts(".row .text").index(line)].click()

    def test_it_opens_on_the_whole_trace_with_nothing_greyed_out(self) -> None:
        self.open(EXAMPLE)
        self.assertEqual(self.texts("#position") + self.texts(".inference .name"), ["30 of 43 shown", "T-Proj"])
        self.assertEqual(len(self.texts("#graph .is-variable")), 10)
        faded = "return [...trace.querySelectorAll('*')].filter(n => getComputedStyle(n).opacity < 1).length"
        self.assertEqual(self.browser.execute_script(faded), 0)

    def test_stepping_moves_the_source_and_the_graph(self) -> None:
        self.open(EXAMPLE)
        self.press(Keys.ARROW_RIGHT)
        self.assertEqual(self.texts("#graph g"), [])
        self.press(Keys.ARROW_RIGHT * 4)
        self.assertEqual(self.texts(".row.current .text") + self.texts("mark"), ["constrain α ≤ {y: θ; ρ}", "r with {y = 2}"])
        self.assertEqual(self.texts("#graph g text"), ["α", "θ", "ρ", "{y: θ; ρ}"])
        self.assertEqual([len(self.texts(f"#graph .{kind}")) for kind in ("bound", "inside")], [1, 2])
        self.press(Keys.ARROW_LEFT)
        self.assertEqual(self.texts("#graph g text"), ["α"])
        self.press("n")
        self.assertEqual(self.texts(".row.current .text"), ["= {y: int; ρ}"])
        self.press(Keys.END)
        self.assertEqual(self.texts(".row.current .text") + self.texts("#outcome div")[-1:], ["= γ", "- : int"])

    def test_a_step_is_shown_as_its_rule(self) -> None:
        for program, line, rule in [
            (EXAMPLE, "typeTerm r with {y = 2}", ["r : α", "2 : int", "α ≤ {y: θ; ρ}", "θ, ρ fresh", "T-Ext", "r with {y = 2} : {y: int; ρ}"]),
            (EXAMPLE, "= α -> {y: int; ρ}", ["[r : α]", "r with {y = 2} : {y: int; ρ}", "α fresh", "T-Abs", "λr. r with {y = 2} : α -> {y: int; ρ}"]),
            (EXAMPLE, "constrain α -> {y: int; ρ} ≤ {x: int} -> β", ["{x: int} ≤ α", "{y: int; ρ} ≤ β", "S-Fun", "α -> {y: int; ρ} ≤ {x: int} -> β"]),
            (EXAMPLE, "constrain θ1 ≤ γ", ["int ≤ γ", "S-Upper", "θ1 ≤ γ"]),
            (EXAMPLE, "expand ρ ⟶ x: θ1; ρ1", ["θ1, ρ1 fresh", "Expand", "ρ ⟶ x: θ1; ρ1"]),
            ("fst", "instantiate fst : 'a * ⊤ -> 'a", ["[fst : 'a * ⊤ -> 'a]", "α fresh", "T-Var", "fst : α * ⊤ -> α"]),
            ("let id x = x", "generalise id : α -> α", ["id : α -> α", "Generalise", "id : 'a -> 'a"]),
            ("not 1", "clash int ≰ bool", ["no rule applies", "Clash", "int ≤ bool"]),
        ]:
            self.open(program)
            self.go_to(line)
            self.assertEqual(self.texts(".premise, .inference .name, .conclusion"), rule)

    def test_no_explanation_is_cut_off_and_no_two_nodes_overlap(self) -> None:
        faults = """const boxes = [...graph.querySelectorAll("rect")].map(n => n.getBoundingClientRect());
            const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            let found = boxes.filter(a => boxes.some(b => meet(a, b))).length;
            for (let count = 0; count <= slider.max; count++) {
                step.click();
                found += [explanation, rule].filter(n => n.scrollHeight > n.clientHeight + 1 || n.scrollWidth > n.clientWidth + 1).length;
                found += sentence.getBoundingClientRect().bottom > document.documentElement.scrollHeight;
            }
            return found"""
        for size in [(390, 800), (1366, 768)]:
            self.resize(*size)
            for path in sorted(ROOT.glob("traces/*.rsub")):
                self.open(path.read_text())
                self.assertEqual(self.browser.execute_script(faults), 0, (size, path.name))

    def test_calls_collapse_and_detail_changes(self) -> None:
        self.open(EXAMPLE)
        rows = len(self.texts(".row"))
        self.browser.find_element(By.CSS_SELECTOR, ".toggle").click()
        self.assertEqual(len(self.texts(".row")), 2)
        self.press(Keys.HOME, "c")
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
