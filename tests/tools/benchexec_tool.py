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

for assertion, expected in [("(= (* x x) 2)", "true"), ("(< (* x x) 0)", "false"), ("(sin x)", "ERROR")]:
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as script:
        script.write(f"(declare-const x Real)(assert {assertion})(check-sat)")
        script.flush()
        task = BaseTool2.Task.with_files([script.name])
        command = tool.cmdline(executable, ["--stats"], task, BaseTool2.ResourceLimits(cpu_cores=2))
        done = subprocess.run(command, capture_output=True, text=True)
    output = BaseTool2.RunOutput(done.stdout.splitlines(keepends=True))
    run = BaseTool2.Run(command, util.ProcessExitCode.create(value=done.returncode), output, None)
    assert tool.determine_result(run) == expected, done.stdout
    assert tool.get_value_from_output(output, "cells").isdigit()
print("BenchExec reads nucad's answers")
