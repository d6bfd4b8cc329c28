"""Takes docs/hover.png. After `make test-editors`: cd tests && ../.venv/bin/python -m editors.screenshot"""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from editors.vscode import ROOT, running

PAPER = r"""A strip of length $n$ has $t_n$ tilings, where $t_0 = t_1 = 1$ and
\[ t_n = t_{n-1} + 2t_{n-2}. \]












We shall need that $\sum_{k=0}^{n} 2^k = 2^{n+1} - 1$ and that
\[ \sin x = x - \frac{x^3}{6} + \frac{x^5}{102} + O(x^7). \]
"""


def has_plot(hover):
    assert hover.locator("img").evaluate("image => atob(image.src.split(',')[1]).includes('estimate')")


def main():
    settings = {
        "editor.hover.above": False,
        "editor.occurrencesHighlight": "off",
        "breadcrumbs.enabled": False,
    }
    with tempfile.TemporaryDirectory() as home, running(Path(home), settings=settings) as editor:
        editor.open_folder({"tilings.tex": PAPER})
        editor.open("tilings.tex")
        expect(editor.page.locator(".squiggly-warning")).to_have_count(1)
        expect(editor.text).to_contain_text("✓")
        editor.hover("= t_{n-1}", has_plot)
        corner = editor.page.locator(".editor-group-container").bounding_box()
        editor.page.screenshot(path=ROOT / "docs/hover.png", clip=corner | {"width": 690, "height": 343})


if __name__ == "__main__":
    main()
