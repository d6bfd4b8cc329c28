import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Keep a picture of the editor in which a test failed."""
    report = yield
    if report.failed and (editor := getattr(item, "funcargs", {}).get("editor")):
        picture = editor.home / f"{item.name}.png"
        editor.page.screenshot(path=picture)
        report.sections.append(("screenshot", str(picture)))
    return report
