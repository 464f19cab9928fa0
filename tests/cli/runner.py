"""Runs one module of tests, and adds those that it skipped to a log: runner.py MODULE LOG.

Where $CI is set, a skipped test is a failure.
"""
import os
import sys
import unittest

from support import NO_RACE, UNMEASURABLE

if __name__ == "__main__":
    module, log = sys.argv[1:]
    result = unittest.TextTestRunner().run(unittest.defaultTestLoader.loadTestsFromName(module))
    with open(log, "a") as file:
        file.writelines(f"  {test.id()}: {reason}\n" for test, reason in result.skipped)
    # Those that a sanitizer rules out have run in the ordinary build.
    missed = [(test.id(), reason) for test, reason in result.skipped if reason not in (UNMEASURABLE, NO_RACE)]
    if missed and os.environ.get("CI"):
        sys.exit(f"CI may skip no test: {missed}")
    sys.exit(not (result.wasSuccessful() and (result.testsRun or result.skipped)))
