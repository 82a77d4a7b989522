"""A real `kos serve` on a free loopback port, and chromium to look at it.

Import the fixtures `browser` and `page` into a conftest.py or a test module.
"""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

import psutil
import pytest

from support import program

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@dataclass(frozen=True)
class Server:
    #: With its final slash, and the base URL's path.
    url: str
    process: subprocess.Popen
    #: What it printed before it began to serve.
    output: str


@contextmanager
def serving(folder=None, *arguments, command="serve", **environment):
    """A folder that does not exist yet gets the server's address as its base URL.

    Load into it afterwards, and class URIs dereference. Keywords are environment variables.
    """
    data = ["--data", str(folder)] if folder else []
    call = [sys.executable, "-m", "kos", command, *data, "--port", "0", *arguments]
    environment = os.environ | {name: str(value) for name, value in environment.items()}
    with subprocess.Popen(call, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            output = ""
            while not (found := re.search(r"Serving at (\S+)", output)):
                line = process.stdout.readline()
                assert line, f"kos {command} ended without serving: {output}"
                output += line
            yield Server(found[1], process, output)
        finally:
            process.terminate()


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def browser():
    """For one module, because two of Playwright's cannot be open at once."""
    from playwright.sync_api import sync_playwright

    chromium = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET)


@pytest.fixture
def page(browser):
    """The test fails if a script throws, or the content security policy blocks anything."""
    faults = []
    with browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
        yield page
    assert not faults


def accessibility_faults(page):
    """What axe finds on the page as it stands. It should be []."""
    from axe_playwright_python.sync_playwright import Axe

    violations = Axe().run(page).response["violations"]
    return [(fault["id"], node["html"]) for fault in violations for node in fault["nodes"]]
