"""The installed package, as a user sees it: `python -m unittest discover python/tests`."""

import itertools
import os
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from decimal import Decimal
from pathlib import Path

import arcwise

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
QUEENS = EXAMPLES / "queens.xml"
MODEL = """<instance format="XCSP3" type="COP">
<variables> <array id="x" size="[2]"> 1..3 </array> <var id="s" type="symbolic"> a b </var> </variables>
<constraints> <allDifferent> x[] </allDifferent> <intension> ne(s,a) </intension> </constraints>
<objectives> <maximize> sub(x[0],x[1]) </maximize> </objectives> </instance>"""

PYCSP3_MODEL = """
import arcwise.pycsp3
from pycsp3 import *
x = VarArray(size=3, dom=range(3))
satisfy(AllDifferent(x))
print("all", arcwise.pycsp3.solve(flags="--all"), n_solutions(), len({tuple(values(x, sol=i)) for i in range(6)}))
print("count", arcwise.pycsp3.solve(flags="--count"), n_solutions())
try:
    arcwise.pycsp3.solve(flags="--purple")
except RuntimeError as error:
    print(error)
"""


class Package(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.path = Path(directory.name, "model.xml")

    def output(self, *command):
        return subprocess.check_output(command, cwd=self.path.parent, text=True)

    def test_an_optimum_has_its_values_by_name_and_reaches_the_callback(self):
        self.path.write_text(MODEL)
        seen = []
        result = arcwise.solve(self.path, on_solution=seen.append)
        self.assertEqual((result.status, result.objective, result.bound), ("OPTIMUM FOUND", 2, 2))
        self.assertEqual(result.values, {"x[0]": 3, "x[1]": 1, "s": "b"})
        self.assertEqual(seen[-1], arcwise.Solution(result.values, 2))

    def test_a_callback_can_stop_a_list(self):
        calls = itertools.count(1)
        result = arcwise.solve(QUEENS, goal="all", on_solution=lambda _: next(calls) == 5)
        self.assertEqual((result.count, result.is_complete), (5, False))

    def test_a_count_is_exact_however_large(self):
        self.assertEqual(arcwise.solve(QUEENS, goal="count").count, 92)
        variables = '<variables> <array id="x" size="[30]"> 0..9 </array> </variables>'
        self.path.write_text(f'<instance format="XCSP3" type="CSP"> {variables} <constraints/> </instance>')
        self.assertEqual(arcwise.solve(self.path, goal="count").count, 10**30)

    def test_an_error_has_its_file_and_line(self):
        self.path.write_text(MODEL.replace("allDifferent", "stretch"))
        with self.assertRaises(arcwise.UnsupportedError) as caught:
            arcwise.solve(self.path)
        self.assertEqual((caught.exception.file, caught.exception.line), (str(self.path), 3))

    def test_the_limit_and_ctrl_c_end_a_wait_for_the_file(self):
        os.mkfifo(self.path)
        self.assertEqual(arcwise.solve(self.path, time_limit=0.05).status, "UNKNOWN")
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
            arcwise.solve(self.path)

    def test_the_command_is_installed_and_solves_a_suite(self):
        self.path.write_text(MODEL)
        scripts = Path(sys.executable).parent
        self.assertIn("model.xml\tOPTIMUM FOUND\t2\t2\t", self.output(scripts / "arcwise", "solve", ".", "-q"))
        self.assertFalse((scripts / "convert").exists())

    def test_the_examples_reach_their_optima(self):
        self.assertIn("tours: 24\nshortest: 17", self.output(sys.executable, EXAMPLES / "with_cpmpy.py"))
        self.assertIn("OPTIMUM 17", self.output(sys.executable, EXAMPLES / "with_pycsp3.py"))
        self.assertIn("length: 388\ndepot", self.output(sys.executable, EXAMPLES / "fleet.py"))
        self.assertIn("makespan: 24\nsaw", self.output(sys.executable, EXAMPLES / "job_shop.py"))

    def test_a_cfn_file_gives_decimals_and_the_names_of_values(self):
        result = arcwise.solve(EXAMPLES.parent / "tests/golden/named.cfn")
        self.assertEqual((result.objective, result.bound), (Decimal("-2.01"), Decimal("-2.01")))
        self.assertEqual(result.values, {"oven": "off", "fan": 1, "timer": 2})

    def test_pycsp3_lists_counts_and_shows_errors_under_a_name_with_a_space(self):
        script = self.path.with_name("my model.py")
        script.write_text(PYCSP3_MODEL)
        output = self.output(sys.executable, script.name)
        for line in ("all SAT 6 6", "count SAT 6", "--purple"):
            self.assertIn(line, output)
