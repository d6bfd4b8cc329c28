import subprocess

import pytest


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles paragraphs with amsmath alone, and returns the end of the log if that fails."""

    def errors(paragraphs):
        body = "\n\n".join(paragraphs)
        source = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "all.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        return run.stdout[-1500:] if run.returncode else None

    return errors
