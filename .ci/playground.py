"""Serves the playground on loopback and drives it in Chromium. Usage: playground.py ROWSUB SITE"""

import functools
import gzip
import http.server
import json
import subprocess
import sys
import tempfile
import threading
import unittest
import urllib.parse
from pathlib import Path
from typing import Any, Callable

from browser import InBrowser
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

ROWSUB: Path = Path(sys.argv.pop(1)).resolve()
SITE: Path = Path(sys.argv.pop(1)).resolve()
CONFORMANCE: Path = Path(__file__).resolve().parent.parent / "tests" / "conformance"
ASK_A_WORKER: str = """
const [request, done] = arguments;
WebAssembly.compileStreaming(fetch("rowsub_bg.wasm")).then((module) => {
  const worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }) => done(data);
  worker.postMessage({ module, request });
});
"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


class Playground(InBrowser):
    address: str

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=str(SITE)))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.server_close)
        cls.addClassCleanup(server.shutdown)
        cls.address = f"http://127.0.0.1:{server.server_port}/"
        cls.browser.set_script_timeout(300)

    def tearDown(self) -> None:
        self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"], [])
        loaded = self.browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
        self.assertEqual([name for name in loaded if not name.startswith(self.address)], [])

    def until(self, condition: Callable[[], object]) -> None:
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def shows(self, selector: str, text: str) -> None:
        self.until(lambda: text in "".join(self.texts(selector)))

    def open(self, program: str) -> None:
        self.browser.get("about:blank")
        self.browser.get(f"{self.address}#program={urllib.parse.quote(program)}")

    def type(self, selector: str, *keys: str) -> None:
        self.browser.find_element(By.CSS_SELECTOR, selector).send_keys(*keys)

    def click(self, selector: str) -> None:
        self.browser.find_element(By.CSS_SELECTOR, selector).click()

    def test_a_first_visit_traces_the_papers_example(self) -> None:
        self.browser.get(self.address)
        self.shows("#results", "- : int = 1")
        self.shows(".subterm", "{x = 1}).x")
        self.browser.switch_to.frame("viewer")
        self.click("#step")
        self.type("body", Keys.ARROW_RIGHT * 3)
        self.shows("#line", "constrain α ≤ {y: θ; ρ}")
        self.browser.switch_to.default_content()
        self.until(lambda: "".join(self.texts(".subterm")) == "r with {y = 2}")
        for pane, text in [("bounds", "expanded"), ("tree", "T-Proj")]:
            self.click(f"input[value={pane}]")
            self.shows("#listing", text)
        self.resize(390, 800)
        self.assert_fits()
        self.resize(1400, 900)

    def test_it_answers_as_the_binary_does(self) -> None:
        self.browser.get(self.address)
        for path in sorted(CONFORMANCE.glob("*.tsv")):
            text = "".join(line.split("\t")[0].replace("⏎", "\n") + " ;;\n" for line in path.read_text().splitlines())
            # The generated terms may diverge, so they are typed inside a function.
            text = "".join(f"fun _ -> ({line[:-3]}) ;;\n" for line in text.splitlines()) if "generated" in path.name else text
            ran = subprocess.run([ROWSUB, "run", "--format", "json", "-"], input=text, capture_output=True, text=True, timeout=300)
            answer = self.browser.execute_async_script(ASK_A_WORKER, {"ask": "run", "text": text, "json": True})
            ours = "".join(piece for _, piece in answer["pieces"]).replace('"playground"', '"<stdin>"')
            results, cases = len(ours.splitlines()), len(path.read_text().splitlines())
            # A case is one statement, except in the two files of programs, where it may be several.
            self.assertTrue(results > cases if path.name in ("programs.tsv", "mistakes.tsv") else results == cases, path.name)
            self.assertEqual([json.loads(line) for line in ours.splitlines()], [json.loads(line) for line in ran.stdout.splitlines()])

    def test_typing_hovering_and_reloading(self) -> None:
        self.open('let s = "😀"\nlet swap (a, b) = (b, a)')
        self.shows(".keyword", "let")
        self.type(".cm-content", Keys.CONTROL + Keys.END)
        self.type(".cm-content", "\nnot s")
        self.shows("#results .error", "expected `bool`, found `string`")
        self.shows(".cm-lintRange-error", "not")
        ActionChains(self.browser).move_to_element(self.browser.find_element(By.CSS_SELECTOR, ".string")).perform()
        self.shows(".cm-tooltip .type", "string")
        self.browser.refresh()
        self.shows(".cm-content", "not s")
        self.click("#link")
        self.assertTrue(self.browser.current_url.endswith("not%20s"))

    def test_a_loop_and_a_deep_term_stop_nothing_else(self) -> None:
        for program, report in [("let rec f x = f x\nf 1", ""), ("(" * 30_000 + "1" + ")" * 30_000, "limit")]:
            self.open(program)
            self.shows("#results", report)
            self.type(".cm-content", Keys.CONTROL + "a")
            self.type(".cm-content", "6 * 7")
            self.shows("#results", "- : int = 42")

    def test_a_link_stays_text(self) -> None:
        self.open('"</script><img src=x onerror=alert(1)>"')
        self.shows("#results", "<img src=x")
        self.shows(".subterm", "onerror")
        self.assertEqual(self.texts("img:not(.cm-widgetBuffer)"), [])

    def test_the_prompt_and_downloads(self) -> None:
        self.open("let n = 20")
        self.shows("#results", "n : int")
        with tempfile.TemporaryDirectory() as folder:
            self.browser.execute_cdp_cmd("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": folder})
            self.click("#download")
            self.until(Path(folder, "trace.html").exists)
            self.click("input[value=prompt]")
            for line, answer in [("let m = n + 1", "m : int = 21"), ("let rec f x = f x in f 1", "let rec f")]:
                self.type("#line", line + "\n")
                self.shows("#log", answer)
            self.click("#stop")
            for line, answer in [("m * 2", "- : int = 42"), (":export latex m.tex m", "wrote m.tex"), (":step m", "[1/")]:
                self.type("#line", line + "\n")
                self.shows("#log", answer)
            self.until(Path(folder, "m.tex").exists)

    def test_it_is_small(self) -> None:
        size = sum(len(gzip.compress(path.read_bytes())) for path in SITE.iterdir())
        print(f"the playground takes {size} bytes, compressed")
        self.assertLess(size, 1_000_000)


if __name__ == "__main__":
    unittest.main()
