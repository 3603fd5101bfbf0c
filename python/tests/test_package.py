"""What the wheel installs."""

import os
import shutil
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path

import nucad

ROOT = Path(__file__).parents[2]


def output(*words, **options):
    return subprocess.check_output(words, text=True, timeout=900, **options)


def test_sympy_is_not_imported_unasked():
    script = "import sys, nucad; assert nucad.find('x^2 = 2'); print('sympy' in sys.modules)"
    assert output(sys.executable, "-c", script) == "False\n"


def test_the_command_is_installed(tmp_path):
    command = Path(sys.executable).with_name("nucad")
    assert output(command, "-e", "x^2 < 1") == "-1 < x < 1\n"
    (tmp_path / "a.smt2").write_text("(set-info :status sat)(check-sat)")
    assert "1 passed" in output(command, "regress", tmp_path)


def test_the_module_runs_where_no_command_is_installed(tmp_path):
    venv.create(tmp_path / "bare", symlinks=True)
    shutil.copytree(Path(nucad.__file__).parent, tmp_path / "modules" / "nucad")
    (tmp_path / "a.smt2").write_text("(set-info :status sat)(check-sat)")
    python = tmp_path / "bare" / Path(sys.executable).relative_to(sys.prefix)
    variables = os.environ | {"PYTHONPATH": str(tmp_path / "modules")}
    assert "1 passed" in output(python, "-m", "nucad", "regress", tmp_path / "a.smt2", env=variables)


def test_the_licences_and_a_description_are_included():
    package = metadata.distribution("nucad")
    texts = {file.name: file.read_text() for file in package.files if file.name.startswith("LICENSE")}
    assert texts == {name: (ROOT / name).read_text() for name in ("LICENSE-APACHE", "LICENSE-MIT")}
    assert (ROOT / "python" / "DESCRIPTION.md").read_text() in package.read_text("METADATA")
