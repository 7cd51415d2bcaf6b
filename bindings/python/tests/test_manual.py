"""The code in the manual, in the README and in the docstrings."""

import doctest
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

import manystreams as ms


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_code_runs(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL
    )
    assert blocks
    Path("page.py").write_text("\n".join(blocks), "utf-8")
    runpy.run_path("page.py")


def test_the_manual_lists_every_method() -> None:
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in dir(ms.Generator) if name[0] != "_" and f"{name}`" not in page] == []


def test_the_docstrings_examples_hold() -> None:
    parser, runner = doctest.DocTestParser(), doctest.DocTestRunner()
    public = {name: getattr(ms, name) for name in [*ms.__all__, "QMCEngine"]}
    for name, value in {"manystreams": ms, **public}.items():
        assert value.__doc__, name
        runner.run(parser.get_doctest(value.__doc__, {"np": np, **public}, name, None, None))
    assert runner.tries > 10
    assert runner.failures == 0
