"""Headless Chromium, for the checks of the pages."""

import os
import shutil
import unittest

from selenium import webdriver
from selenium.webdriver.chrome.service import Service


class InBrowser(unittest.TestCase):
    browser: webdriver.Chrome

    @classmethod
    def setUpClass(cls) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or "chromium"
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
        for flag in [*flags.split(), "disable-sync", "window-size=1400,900", *(["no-sandbox"] * (os.geteuid() == 0))]:
            options.add_argument(f"--{flag}")
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver") or "chromedriver"), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def resize(self, width: int, height: int) -> None:
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def texts(self, selector: str) -> list[str]:
        return list(self.browser.execute_script("return [...document.querySelectorAll(arguments[0])].map(n => n.textContent)", selector))

    def assert_fits(self) -> None:
        self.assertLessEqual(*self.browser.execute_script("return [document.documentElement.scrollWidth, innerWidth]"))
