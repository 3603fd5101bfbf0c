"""The BenchExec tool-info module for nucad."""
from benchexec import result
from benchexec.tools.template import BaseTool2

ANSWERS = {"sat": result.RESULT_TRUE_PROP, "unsat": result.RESULT_FALSE_PROP}


class Tool(BaseTool2):
    """nucad, an exact solver for nonlinear real arithmetic.

    As with BenchExec's other SMT solvers, `sat` is reported as true and `unsat` as false.
    A run that ends well without a check, such as an elimination, is done.
    """

    def executable(self, tool_locator):
        return tool_locator.find_executable("nucad")

    def name(self):
        return "nucad"

    def version(self, executable):
        return self._version_from_tool(executable, line_prefix="nucad")

    def cmdline(self, executable, options, task, rlimits):
        threads = ["--threads", str(rlimits.cpu_cores)] if rlimits.cpu_cores else []
        return [executable, *threads, *options, task.single_input_file]

    def determine_result(self, run):
        if run.was_timeout or "timeout" in run.output:
            return result.RESULT_TIMEOUT
        if run.exit_code.signal or run.exit_code.value or any(line.startswith("(error ") for line in run.output):
            return result.RESULT_ERROR
        answers = [line for line in run.output if line in (*ANSWERS, "unknown")]
        if not answers:
            return result.RESULT_DONE
        return ANSWERS.get(answers[-1], result.RESULT_UNKNOWN)

    def get_value_from_output(self, output, identifier):
        """A counter of `--stats`, such as `cells`."""
        for line in output:
            name, _, value = line.strip("() ").partition(" ")
            if name == f":{identifier}":
                return value
        return None
