import re

from tests.support.browser import inspect


def test_the_report_loads_alone_without_errors_or_overlaps(written, tmp_path):
    design, folder = written
    page = inspect(folder / "report.html", tmp_path)
    assert page["asked"] == {"/report.html"} and not page["resources"]
    assert not (page["console"] or page["scripts"])
    assert not (page["overlaps"] or page["cut"] or page["is_too_wide"])
    assert "Schematic" in page["pictures"] and len(page["pictures"]) >= 5
    text = page["text"]
    assert text.index("PASS") < text.index("Parts") < text.index("Response")
    assert all(e.name in text for e in design.elements)
    if design.to_dict()["name"]:
        assert "<script>x</script> {{7*7}}" in text
    assert not re.search(r"\b(nan|inf)\b", (folder / "report.html").read_text("utf-8"))


def test_the_browser_check_sees_faults(tmp_path):
    (tmp_path / "bad.html").write_text(
        '<img src="/logo.png"><svg role="img"><path d="M1 nan"/>'
        '<text x="5" y="20">first</text><text x="9" y="22">second</text></svg>'
    )
    page = inspect(tmp_path / "bad.html", tmp_path / "profile")
    assert (
        page["console"] and page["overlaps"] and page["resources"] and "/logo.png" in page["asked"]
    )
