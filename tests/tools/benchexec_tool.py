#!/usr/bin/env python3
"""Loads the tool-info module with BenchExec, and has it run and read scripts. The argument is the nucad binary."""
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

from benchexec import model, util
from benchexec.tools.template import BaseTool2

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
_, tool = model.load_tool_info("contrib.benchexec.nucad", SimpleNamespace(container=False))
executable = tool.executable(BaseTool2.ToolLocator(tool_directory=str(Path(sys.argv[1]).resolve().parent)))
assert tool.version(executable)[0].isdigit()

SQUARE = "(assert (= (* x x) 2))(check-sat)"
for commands, expected in [
    (SQUARE, "true"),
    ("(assert (< (* x x) 0))(check-sat)", "false"),
    ("(assert (sin x))(check-sat)", "ERROR"),
    (SQUARE + "(assert (> undeclared 0))(check-sat)", "ERROR"),
    ("(get-qe (exists ((y Real)) (= (* y y) x)))", "done"),
    ("(set-option :reproducible-resource-limit 1)" + SQUARE, "unknown"),
]:
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as script:
        script.write("(declare-const x Real)" + commands)
        script.flush()
        task = BaseTool2.Task.with_files([script.name])
        command = tool.cmdline(executable, ["--stats"], task, BaseTool2.ResourceLimits(cpu_cores=2))
        done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    output = BaseTool2.RunOutput(done.stdout.splitlines(keepends=True))
    run = BaseTool2.Run(command, util.ProcessExitCode.create(value=done.returncode), output, None)
    assert tool.determine_result(run) == expected, done.stdout
    assert tool.get_value_from_output(output, "cells").isdigit()
# The input stays open, so only the limit ends this run.
with subprocess.Popen([executable, "--total-timeout", "0.1"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as late:
    output = BaseTool2.RunOutput(late.stdout.readlines())
run = BaseTool2.Run(late.args, util.ProcessExitCode.create(value=late.returncode), output, None)
assert tool.determine_result(run) == "TIMEOUT"
print("BenchExec reads nucad's answers")
