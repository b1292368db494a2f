"""Serves the playground on loopback and drives it in Chromium. Usage: playground.py ROWSUB SITE"""

import functools
import gzip
import html
import http.server
import json
import re
import subprocess
import sys
import tempfile
import threading
import unittest
import urllib.parse
from pathlib import Path
from typing import Any, Callable

from browser import InBrowser
from samples import EXAMPLE, ROOT, export
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

ROWSUB: Path = Path(sys.argv.pop(1)).resolve()
SITE: Path = Path(sys.argv.pop(1)).resolve()
TABS: list[str] = ["types", "trace", "bounds", "derivation", "prompt"]
LOOP: str = "let rec f x = f x\nlet b = f 1"
STORY: str = 'let total item = item.price * item.count\nlet tea = {price = "3"; count = 2}\ntotal tea'

# Asks a worker what the page asks it: the results, and then each statement's values.
RUN_IN_A_WORKER: str = """
const [text, done] = arguments;
const module = await WebAssembly.compileStreaming(fetch("rowsub_bg.wasm"));
const worker = new Worker("worker.js", { type: "module" });
const ask = (request) => new Promise((resolve) => {
  worker.onmessage = ({ data }) => resolve(data);
  worker.postMessage({ module, request: { text, ...request } });
});
const { statements } = await ask({ ask: "results" });
for (const own of statements) own.value = own.hasValue ? await ask({ ask: "values", offset: own.range[0] }) : { values: [], problems: [] };
worker.terminate();
done(statements);
"""


class Server(http.server.SimpleHTTPRequestHandler):
    # The files that have been asked for, and those that are to be answered with an error.
    served: list[str] = []
    missing: set[str] = set()

    def do_GET(self) -> None:
        name = self.path.lstrip("/") or "index.html"
        self.served.append(name)
        self.send_error(404) if name in self.missing else super().do_GET()

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, *_: Any) -> None:
        pass


class InPlayground(InBrowser):
    address: str

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Server, directory=str(SITE)))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.server_close)
        cls.addClassCleanup(server.shutdown)
        cls.address = f"http://127.0.0.1:{server.server_port}/"
        cls.browser.set_script_timeout(300)

    def setUp(self) -> None:
        self.resize(1366, 768)
        self.visit("manual/index.html")
        self.browser.execute_script("localStorage.clear()")

    def tearDown(self) -> None:
        self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"], [])
        loaded = self.browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
        self.assertEqual([name for name in loaded if not name.startswith(self.address)], [])

    def until(self, condition: Callable[[], object]) -> None:
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def shows(self, selector: str, text: str) -> None:
        self.until(lambda: text in "".join(self.texts(selector)))

    def visit(self, path: str = "") -> None:
        self.browser.get("about:blank")
        self.browser.get(self.address + path)

    def settled(self) -> None:
        self.until(lambda: self.texts('.results[aria-busy="false"]') and not self.texts(".status.waiting, .status.running"))

    def open(self, program: str) -> None:
        self.visit(f"#program={urllib.parse.quote(program)}")
        self.until(lambda: self.texts('.results[aria-busy="false"]'))

    def program(self) -> str:
        """The editor's text, without the numbers of an error's story."""
        lines = """return [...document.querySelectorAll(".cm-line")].map((line) => line.cloneNode(true))
            .map((line) => (line.querySelectorAll(".pin").forEach((pin) => pin.remove()), line.textContent))"""
        return "\n".join(self.browser.execute_script(lines))

    def find(self, selector: str) -> Any:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def click(self, selector: str) -> None:
        self.find(selector).click()

    def press(self, *keys: str) -> None:
        self.browser.switch_to.active_element.send_keys(*keys)

    def append(self, text: str) -> None:
        """Adds text to the program in one edit, as a paste does."""
        self.find(".cm-content").send_keys(Keys.CONTROL + Keys.END)
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})

    def replace(self, text: str) -> None:
        self.find(".cm-content").send_keys(Keys.CONTROL + "a")
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})


class KeepingText(InPlayground):
    def type_a_program(self) -> None:
        self.visit()
        self.settled()
        self.replace("let mine = 1")

    def test_nothing_that_is_opened_replaces_saved_text(self) -> None:
        self.type_a_program()
        for address, text in [("#program=let%20linked%20%3D%202", "linked"), ("#example=figure", "{y = 2}"), ("#tutorial=rows", "stamp")]:
            # A link may be opened in a new page, or in the page that is open.
            for path in (address, ""):
                self.visit(path)
                self.browser.get(self.address + address)
                self.shows(".cm-line", text)
                self.append("\nlet edited = 3")
                self.press(Keys.CONTROL + "z", Keys.CONTROL + "z")
                self.assertNotIn("mine", self.program())
                self.visit()
                self.until(lambda: self.program() == "let mine = 1")

    def test_an_edited_link_is_kept_as_a_program_of_its_own(self) -> None:
        self.type_a_program()
        self.open("let linked = 2")
        self.append(" + 1")
        self.browser.refresh()
        self.shows(".card", "linked : int= 3")
        self.visit()
        self.shows(".card", "mine")
        Select(self.find("#programs")).select_by_visible_text("Saved: let linked = 2 + 1")
        self.shows(".card", "linked : int= 3")
        self.find(".cm-content").send_keys(Keys.CONTROL + "a")
        self.press(Keys.DELETE)
        self.assertEqual(self.browser.execute_script("return {...localStorage}"), {"rowsub program": "let mine = 1"})

    def test_two_tabs_keep_both_texts(self) -> None:
        self.type_a_program()
        first = self.browser.current_window_handle
        self.browser.switch_to.new_window("tab")
        self.visit()
        self.shows(".card", "mine")
        self.append("0")
        self.browser.close()
        self.browser.switch_to.window(first)
        self.append("5")
        self.press(" ")
        self.settled()
        self.assertIn("Another tab", self.texts("#notice")[0])
        self.assertEqual(sorted(self.browser.execute_script("return Object.values(localStorage)")), ["let mine = 10", "let mine = 15 "])

    def test_reset_keeps_this_tabs_text_and_another_tabs(self) -> None:
        self.visit("#tutorial=rows")
        self.shows(".card", "stamp")
        self.replace("let here = 1")
        self.browser.execute_script("localStorage.setItem('rowsub tutorial rows', 'let there = 2')")
        self.click("#reset")
        self.shows(".card", "stamp")
        self.assertLessEqual({"let here = 1", "let there = 2"}, set(self.browser.execute_script("return Object.values(localStorage)")))

    def test_a_damaged_link_and_a_released_program(self) -> None:
        self.browser.execute_script("localStorage.setItem('rowsub program', 'let old = 1')")
        for address, notice in [("#program=%E0%A4", "damaged"), ("#saved=gone", "no program at that address"), ("", "")]:
            self.visit(address)
            self.shows(".card", "old : int")
            self.shows("#notice", notice)

    def test_a_browser_that_stores_nothing_says_so(self) -> None:
        self.type_a_program()
        self.browser.execute_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
        self.append("0")
        self.shows("#notice", "will not store")
        self.click("#to-tutorial")
        self.shows(".cm-line", "greet")
        self.click("#to-playground")
        self.until(lambda: self.program() == "let mine = 10")

    def test_a_shared_link_holds_the_program_and_stays_text(self) -> None:
        program = '"</script><img src=x onerror=alert(1)>😀 %"\nnot "<img src=y>"'
        self.open(program)
        self.click("#share")
        self.shows("#share-status", "link")
        self.visit(self.find("#link").get_attribute("value").removeprefix(self.address))
        self.shows(".value", "<img src=x")
        self.assertEqual(self.program(), program)
        self.append(" ")
        self.click("#tab-trace")
        self.shows("#trace", "<img src=y>")
        self.assertEqual(self.texts("img:not(.cm-widgetBuffer)"), [])


class Results(InPlayground):
    def test_the_first_screen(self) -> None:
        Server.served.clear()
        self.visit()
        self.settled()
        self.assertEqual(self.texts(".problem"), [])
        self.assertEqual([len(self.texts(selector)) for selector in ("header", "h1", "#theme", "[role=tab]")], [1, 1, 1, 5])
        self.shows("header p", "Infers ML types")
        self.assertEqual(self.texts(".type")[1], "stamp : {id: abs; 'a} -> {id: int; 'a}")
        size = sum(len(gzip.compress((SITE / name).read_bytes())) for name in set(Server.served))
        print(f"the first screen takes {size} bytes, compressed")
        self.assertIn("rowsub_bg.wasm", Server.served)
        self.assertLess(size, 1_000_000)
        self.click("#tab-trace")
        self.shows(".conclusion", "{x = 1}).x : γ")
        self.click("#step")
        self.press(Keys.ARROW_RIGHT * 4)
        self.until(lambda: "".join(self.texts(".subterm")) == "r with {y = 2}")

    def test_it_answers_as_the_binary_does(self) -> None:
        def plain(text: str) -> str:
            return re.sub("\x1b\\[[\\d;]*m", "", text)

        self.visit()
        for path in sorted(ROOT.glob("tests/conformance/*.tsv")):
            text = "".join(line.split("\t")[0].replace("⏎", "\n") + " ;;\n" for line in path.read_text().splitlines())
            # The generated terms may diverge, so they are typed inside a function.
            text = "".join(f"fun _ -> ({line[:-3]}) ;;\n" for line in text.splitlines()) if "generated" in path.name else text
            ran = subprocess.run([ROWSUB, "run", "--format", "json", "-"], input=text, capture_output=True, text=True, timeout=300)
            theirs, ours = [json.loads(line) for line in ran.stdout.splitlines()], self.browser.execute_async_script(RUN_IN_A_WORKER, text)
            self.assertGreaterEqual(len(ours), len(path.read_text().splitlines()))
            self.assertEqual(len(ours), len(theirs), path.name)
            for own, line in zip(ours, theirs):
                bindings = line.get("bindings", [line] if line["type"] else [])
                shown = [f"{b['instance']}  (* an instance *)" if "instance" in b else b.get("display", b["type"]) for b in bindings]
                types = [plain(own).split(" : ", 1)[1] for own in own["types"][: len(bindings)]]
                self.assertEqual([" ".join(own.split()) for own in types], [" ".join(own.split()) for own in shown], line)
                self.assertEqual([plain(value) for value in own["value"]["values"]], [b["value"] for b in bindings if "value" in b], line)
                messages = [problem["message"] for problem in own["problems"] + own["value"]["problems"]]
                self.assertEqual(messages, [problem["message"] for problem in [*line.get("warnings", []), line["error"]] if problem], line)

    def test_a_result_stands_by_its_statement_and_follows_the_cursor(self) -> None:
        tops = """const top = (node) => Math.round(node.getBoundingClientRect().top);
            const starts = [...document.querySelectorAll(".cm-line")].filter(line => line.textContent.startsWith("let"));
            return [...document.querySelectorAll(".card")].map((card, index) => top(card) - top(starts[index]))"""
        self.open(f'let a = not 1\nlet b = "{"long " * 60}"\n\n// c\nlet c =\n  3\nlet d = 4 ;; 5')
        self.settled()
        self.until(lambda: self.browser.execute_script(tops) == [0, 0, 0, 0])
        self.assertEqual(self.texts(".card.current .type"), ["d : int", "- : int"])
        self.browser.execute_script("document.querySelector('.cm-content').focus()")
        ActionChains(self.browser).send_keys(Keys.ARROW_UP).perform()
        self.assertEqual(self.texts(".card.current .type"), ["c : int"])
        self.resize(390, 800)
        self.until(lambda: min(self.browser.execute_script(tops)) >= 20)

    def test_typing_at_the_end_of_a_statement_changes_only_that_line(self) -> None:
        for width in (1366, 390):
            self.resize(width, 800)
            self.open("let a = 1\nlet b = not a\nlet c = 3")
            self.find(".cm-content").send_keys(Keys.CONTROL + Keys.HOME)
            for keys in [(Keys.END, "0"), (Keys.ARROW_DOWN, Keys.END, " ", Keys.ENTER), (Keys.BACKSPACE, Keys.BACKSPACE, "'")]:
                self.settled()
                self.press(*keys)
            self.assertEqual(self.program(), "let a = 10\nlet b = not a'\nlet c = 3")

    def test_types_come_at_once_and_a_running_value_says_so(self) -> None:
        self.open("let old = 1")
        self.settled()
        self.replace(f"let a = 2\n{LOOP}\nlet c = 6 * 7")
        self.shows(".status.running", "running")
        self.until(lambda: self.texts(".binding") == ["a : int= 2", "f : ⊤ -> ⊥", "b : ⊥running… Stop", "c : intwaiting to run"])
        self.click(".status button")
        self.until(lambda: self.texts(".binding")[2:] == ["b : ⊥stopped Run again", "c : int= 42"])
        self.click(".status button")
        self.shows(".status.running", "running")

    def test_a_stale_result_is_marked_from_the_moment_of_the_edit(self) -> None:
        self.open("let a = 1\nlet b = a + 1")
        self.click("#tab-bounds")
        self.until(lambda: self.texts('#view[aria-busy="false"]'))
        self.settled()
        self.find(".cm-content").send_keys(Keys.CONTROL + Keys.HOME)
        self.press(Keys.END)
        # Each frame that shows the new text is noted, with whether its results are marked as busy.
        self.browser.execute_script("""window.seen = [];
            const results = document.querySelector(".results");
            (function note() {
                const isEdited = document.querySelector(".cm-line").textContent === "let a = 10";
                if (isEdited) seen.push([results.ariaBusy, view.ariaBusy, results.querySelectorAll(".value")[1]?.textContent]);
                requestAnimationFrame(note);
            })()""")
        self.press("0")
        self.shows(".value", "= 11")
        seen = self.browser.execute_script("return seen")
        self.assertLessEqual({(busy, view) for busy, view, value in seen if value == "= 2"}, {("true", "true")})
        self.until(lambda: ["false", "false", "= 11"] in self.browser.execute_script("return seen"))

    def test_a_loop_and_a_deep_term_stop_nothing_else(self) -> None:
        for program, where, report in [(LOOP, ".status", "running"), ("(" * 30_000 + "1" + ")" * 30_000, "#notice, .problem", "deep")]:
            self.open(program)
            self.shows(where, report)
            self.replace("6 * 7")
            # The loop would take much longer than this to reach its limit.
            WebDriverWait(self.browser, 5, 0.05).until(lambda _: self.texts(".binding") == ["- : int= 42"])
            self.assertEqual(self.texts("#notice"), [""])

    def test_an_errors_story_is_numbered_and_can_be_clicked(self) -> None:
        self.open('let s = "😀é"\n' + STORY)
        self.assertEqual(self.texts(".underline.error") + self.texts("#problems"), ["tea", "1 error"])
        self.assertEqual(self.texts(".pin .badge"), ["4", "2", "1", "3"])
        self.assertEqual(self.texts(".story button")[::3], ["1this has type string", "4but * needs int"])
        self.click(".story button")
        self.assertEqual("".join(self.texts(".subterm")), '"3"')
        # The editor scrolls and places the caption in its next frame. A click before that could miss the badge.
        self.browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        self.click(".pin .badge.fault")
        self.assertEqual(["".join(self.texts(".subterm")), *self.texts(".caption span")], ["item.price", "but * needs int"])

    def test_a_fix_is_one_click(self) -> None:
        self.open('let s = "😀"\nList.mpa succ [1]')
        self.click("button.fix")
        self.shows(".binding", "- : int list= [2]")
        self.assertEqual(self.program(), 'let s = "😀"\nList.map succ [1]')

    def test_completion_and_hover(self) -> None:
        for typed, expected in [("ada.", ["age", "name"]), ("Ci", ["Circle"]), ("ad", ["ada", "add"])]:
            self.open('type shape = Circle of int\nlet ada = {name = "😀"; age = 36}')
            self.find(".cm-content").send_keys(Keys.CONTROL + Keys.END)
            self.press(Keys.ENTER, typed)
            self.until(lambda: self.texts(".cm-completionLabel") == expected)
        # CodeMirror ignores keys for a moment after the menu has opened.
        ActionChains(self.browser).pause(0.3).send_keys(Keys.TAB).perform()
        self.assertEqual(self.texts(".cm-line")[-1], "ada")
        ActionChains(self.browser).move_to_element(self.find(".cm-line .string")).perform()
        self.shows(".cm-tooltip .hover, .cm-tooltip.hover", "string")

    def test_a_program_that_is_typed_key_by_key_keeps_its_meaning(self) -> None:
        program = [
            "type t = A | B of int",
            "let p = {", '  name = "a (";', "  age = 3", "}",
            "let sign n =", "  let small =", "    0", "  in", "  if n < small then", "    1", "  else", "    2",
            "let f = function", "  | A -> 0", "  | B n ->", "    sign n",
            "let n =", "  5", "  - 2",
            "f (B n)",
        ]
        self.visit("#new")
        self.settled()
        for line in program:
            # The pause lets the menu of completions open before Enter is pressed.
            ActionChains(self.browser).send_keys(line.strip()).pause(0.35).send_keys(Keys.ENTER).perform()
        self.assertEqual(self.program().splitlines(), program)
        self.shows(".card", "- : int= 2")
        self.press(Keys.TAB)
        self.assertEqual(self.texts(".cm-line")[-1], "  ")

    def test_enter_inside_a_program_keeps_its_meaning(self) -> None:
        for before, after, expected in [
            ("let n =\n  10\n  ", "- 1", "let n =\n  10\n  \n  - 1"),
            ("let l =\n  List.map\n    ", "succ", "let l =\n  List.map\n    \n    succ"),
            ("let n = max 1", " 2", "let n = max 1\n  2"),
            ("let a =\n", "let b = 2", "let a =\n\nlet b = 2"),
            ("let a = 1 ", "let b = 2", "let a = 1 \nlet b = 2"),
            ("let a = 1 // was ", "+ 1", "let a = 1 // was \n// + 1"),
            ('let s = "a', 'b"', 'let s = "a\nb"'),
            ("let p = {", "}", "let p = {\n  \n}"),
        ]:
            self.open(before + after)
            self.find(".cm-content").send_keys(Keys.CONTROL + Keys.END)
            self.press(Keys.ARROW_LEFT * len(after), Keys.ENTER)
            self.assertEqual(self.program(), expected)

    def test_the_cursor_stays_in_view_on_a_phone(self) -> None:
        in_view = """const { top } = document.querySelector(".at-cursor")?.getBoundingClientRect() ?? {};
            return top >= 0 && top < innerHeight"""
        self.resize(390, 800)
        self.open("".join(f"let v{number} = {number}\n" for number in range(80)))
        self.until(lambda: self.browser.execute_script(in_view))
        self.find(".cm-content").send_keys(Keys.CONTROL + Keys.END)
        for tab in ("trace", "types"):
            self.browser.execute_script(f"document.querySelector('#tab-{tab}').click()")
            self.until(lambda: self.browser.execute_script(in_view) and self.texts(".at-cursor") == ["let v79 = 79"])

    def test_a_long_program_scrolls_steadily(self) -> None:
        in_view = """const { top, bottom } = document.querySelector(arguments[0])?.getBoundingClientRect() ?? {};
            return top >= editor.getBoundingClientRect().top - 1 && top < editor.getBoundingClientRect().bottom"""
        self.visit("#example=shop")
        self.shows("#problems", "3 errors")
        self.settled()
        firsts = []
        for _ in range(14):
            firsts.append(self.browser.execute_async_script("""const scroller = document.querySelector(".cm-scroller");
                scroller.scrollTop += 400;
                setTimeout(() => arguments[0](Number([...document.querySelectorAll(".cm-gutterElement")]
                    .find(n => n.getBoundingClientRect().top > scroller.getBoundingClientRect().top).textContent)), 200)"""))
        self.assertEqual(firsts, sorted(firsts))
        self.find(".cm-content").send_keys(Keys.CONTROL + Keys.END)
        for tab in ("trace", "types", "bounds", "types"):
            self.click(f"#tab-{tab}")
            self.until(lambda: self.browser.execute_script(in_view, ".at-cursor"))
        self.click(".card.current .story li:last-child button")
        self.until(lambda: self.browser.execute_script(in_view, ".subterm"))
        self.assertEqual(self.browser.switch_to.active_element.text, "First")
        self.assertEqual(self.browser.get_log("browser"), [])

    def test_a_file_that_cannot_be_loaded_gets_a_message(self) -> None:
        self.addCleanup(Server.missing.clear)
        for name, message in [("rowsub_bg.wasm", "answered 404"), ("worker.js", "worker.js"), ("main.js", "has not started")]:
            Server.missing = {name}
            self.visit()
            self.until(lambda: message in self.find("#failure").text)
        Server.missing = set()
        self.browser.get_log("browser")


class Views(InPlayground):
    def enter(self, text: str) -> None:
        self.click("#entry")
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})
        self.press(Keys.ENTER)

    def answers(self, text: str, answer: str) -> None:
        self.enter(text)
        self.until(lambda: answer in "".join(self.texts("#log > :last-child:not(.typed)")))

    def test_the_prompt_makes_each_definition_once_after_an_edit(self) -> None:
        self.open("let n = 20")
        self.click("#tab-prompt")
        self.answers("let n = n + 1", "n : int = 21")
        self.answers("  + 100", "n : int = 121")
        self.answers(":eval let m = n * 2", "m : int = 242")
        self.append("0")
        self.answers("(n, m)", "= (301, 602)")
        self.shows("#log", "still hides the program's own `n`")
        self.replace('let n = "text"')
        self.answers("n", "no longer fits")
        self.replace("let n = 0")
        self.answers("m", "- : int = 202")
        self.answers(":reset\nlet fresh = 1", "fresh : int")
        self.answers("n + fresh", "- : int = 1")
        self.answers("let only_here = 1", "only_here : int")
        Select(self.find("#programs")).select_by_value("#new")
        self.until(lambda: not self.program())
        self.click("#tab-prompt")
        self.answers("only_here", "unbound")

    def test_reset_and_escape_at_the_prompt(self) -> None:
        self.open("let n = 1")
        self.click("#tab-prompt")
        self.answers("let m = n", "m : int")
        self.append("0")
        self.enter(":reset")
        self.answers("n", "- : int = 10")
        self.append("0")
        self.answers("m", "unbound")
        self.press("let half =", Keys.ESCAPE)
        self.answers("n", "- : int = 100")

    def test_pasted_lines_stay_lines(self) -> None:
        self.open("")
        self.click("#tab-prompt")
        self.answers("let a = 1 // one\nlet b =\n  a + 1\nb * 2", "a : int = 1\nb : int = 2\n- : int = 4")

    def test_stopping_the_prompt_and_downloads(self) -> None:
        self.open(f"let n = 20\n{EXAMPLE}")
        with tempfile.TemporaryDirectory() as folder:
            self.browser.execute_cdp_cmd("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": folder})
            self.click("[popovertarget=export]")
            Select(self.find("#format")).select_by_value("mathpartir")
            self.find("#width").send_keys("wide\n")
            self.shows("#export-status", "is not a width")
            self.find("#width").send_keys(Keys.BACKSPACE * 4, "12cm\n")
            self.until(Path(folder, "derivation.tex").exists)
            self.assertEqual(Path(folder, "derivation.tex").read_text(), export(ROWSUB, "derive", "mathpartir", EXAMPLE, "--width=12cm"))
            self.press(Keys.ESCAPE)
            self.click("#tab-prompt")
            self.answers("let m = n + 1", "m : int = 21")
            self.enter("let rec f x = f x in f 1")
            self.click("#stop")
            for line, answer in [("m * 2", "- : int = 42"), (":export latex m.tex m", "wrote m.tex"), (":step m", "[1/")]:
                self.answers(line, answer)
            self.until(Path(folder, "m.tex").exists)

    def test_each_example_opens_on_what_it_shows(self) -> None:
        self.visit()
        addresses = self.browser.execute_script("return [...document.querySelectorAll('#longer option, #traces option')].map(n => n.value)")
        self.assertEqual(len(addresses), 1 + len(list(ROOT.glob("traces/**/*.rsub"))))
        steps = {"cache": "cached", "extrusion": "extrude", "failure": "clash", "polymorphism": "instantiate", "variants": "expand", "left-expansion": "expand"}
        for address in addresses:
            name = address.removeprefix("#example=")
            with self.subTest(name):
                self.visit(address)
                self.until(lambda: self.texts(".card"))
                self.settled()
                # Only the example of a failure has an error at the cursor, or anywhere on its first screen.
                in_view = "return [...document.querySelectorAll('.problem, .pin')].some(n => n.getBoundingClientRect().top < innerHeight)"
                self.assertEqual(self.browser.execute_script(in_view), name == "failure")
                if self.texts("#traces option:checked"):
                    self.until(lambda: self.texts(".row") and self.texts(".row.current .word") == ([steps[name]] if name in steps else []))

    def test_the_theme_keeps_the_step_and_is_remembered(self) -> None:
        def colour() -> str:
            return str(self.browser.execute_script("return getComputedStyle(document.body).backgroundColor"))

        self.visit("#example=cache")
        self.shows("#position", "step ")
        position, light = self.texts("#position"), colour()
        self.click("#theme")
        dark = colour()
        self.assertEqual((self.texts("#position"), light, dark), (position, "rgb(255, 255, 255)", "rgb(20, 23, 28)"))
        for path in ("", "manual/types.html"):
            self.visit(path)
            self.assertEqual(colour(), dark)

    def test_the_tutorial_has_the_manuals_steps_each_with_a_program(self) -> None:
        sections = (ROOT / "docs" / "tutorial.md").read_text().split("\n## ")[1:]
        self.visit("#tutorial")
        for number, section in enumerate(sections, 1):
            self.shows("#lesson-count", f"Step {number} of {len(sections)}")
            self.assertEqual(self.texts("#lesson-title"), [section.split("\n")[0]])
            self.until(lambda: self.texts(".card"))
            self.settled()
            # The program gives the results that the step's text shows.
            examples = section.split("<details>")[0]
            self.assertEqual(len(self.texts(".problem")), examples.count("\nError: "), number)
            shown = "".join("".join(self.texts(".type, .answer")).split()).replace("`", "")
            for line in re.findall(r"^(?:\S+ : [^=\n]+|yes|no: .*)", examples, re.M):
                self.assertIn("".join(line.split()).replace("`", ""), shown, number)
            if number < len(sections):
                self.click("#following")
        self.append("let edited = 1")
        self.browser.refresh()
        self.shows(".cm-line", "edited")
        self.click("#reset")
        self.assertNotIn("edited", self.program())
        self.assertIn("edited", "".join(self.browser.execute_script("return Object.values(localStorage)")))
        self.click("button.try")
        self.shows("#log", "α is a type variable")

    def test_every_link_of_the_site_leads_somewhere(self) -> None:
        self.visit("#tutorial")
        self.shows("#lessons", "Rows")
        places = self.browser.execute_script("return [...document.querySelectorAll('option')].map(n => n.value)")
        pages = {path.name for path in SITE.glob("manual/*.html")}
        self.assertEqual({f"{path.stem}.html" for path in ROOT.glob("docs/*.md")} - pages, {"tutorial.html"})
        for page in SITE.glob("manual/*.html"):
            for link in re.findall(r'<(?:a|img|link|script)\b[^>]* (?:href|src)="([^":]*)"', page.read_text()):
                file, _, anchor = html.unescape(link).partition("#")
                target = (page.parent / file).resolve()
                if target == SITE / "index.html":
                    self.assertTrue(anchor in ("", "tutorial") or f"#{anchor}" in places or anchor.removeprefix("tutorial=") in places, link)
                else:
                    self.assertTrue(target.is_file() and (not anchor or f'id="{anchor}"' in target.read_text()), f"{page.name}: {link}")

    def test_every_view_fits_a_phone(self) -> None:
        self.resize(390, 800)
        for address in (f"#program={urllib.parse.quote(STORY)}", "#example=shop", "#tutorial=reading-a-trace"):
            self.visit(address)
            self.until(lambda: self.texts(".card"))
            for tab in TABS:
                self.click(f"#tab-{tab}")
                self.until(lambda: tab in ("types", "prompt") or self.texts('#view[aria-busy="false"]'))
                self.assert_fits()
                self.assertEqual(self.browser.execute_script("return [...document.querySelectorAll('.card')].filter(n => n.scrollWidth > n.clientWidth).length"), 0)
        for page in SITE.glob("manual/*.html"):
            self.visit(f"manual/{page.name}")
            self.assert_fits()

    def test_the_keyboard_reaches_everything(self) -> None:
        def focus() -> str:
            return str(self.browser.execute_script("return document.activeElement.id || document.activeElement.className"))

        self.open("1\nsukc 1\n2")
        self.find("#tab-types").send_keys(Keys.ARROW_RIGHT)
        self.assertEqual((focus(), self.texts('[role=tab][aria-selected="true"]')), ("tab-trace", ["Trace"]))
        self.shows("#rule", "2 : int")
        reached = []
        for _ in range(16):
            ActionChains(self.browser).send_keys(Keys.TAB).perform()
            reached.append(focus())
        self.assertLessEqual({"share", "cm-content cm-lineWrapping", "fix", "step", "trace"}, set(reached))
        self.assertEqual(self.program(), "1\nsukc 1\n2")
        self.find(".cm-content").send_keys(Keys.F8, Keys.CONTROL + ".")
        self.assertEqual(self.program(), "1\nsucc 1\n2")
        ActionChains(self.browser).send_keys(Keys.ESCAPE, Keys.TAB).perform()
        self.assertNotIn("cm-content", focus())


if __name__ == "__main__":
    unittest.main()
