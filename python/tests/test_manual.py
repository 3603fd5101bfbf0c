"""The Python examples of the manual, and the notebook."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

ROOT = Path(__file__).parents[2]
TEXTS = [ROOT / "README.md", ROOT / "python" / "DESCRIPTION.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [page for page in TEXTS if "```pycon" in page.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_session_goes_as_shown(page):
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(sessions, {}, page.name, None, 0))
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_notebook_gives_its_stored_results():
    def results(notebook):
        return [[output.data["text/plain"] for output in cell.get("outputs", [])] for cell in notebook.cells]

    notebook = nbformat.read(ROOT / "examples" / "five_tasks.ipynb", as_version=4)
    stored = results(notebook)
    assert results(nbclient.execute(notebook, timeout=900)) == stored and sum(map(len, stored)) >= 5
