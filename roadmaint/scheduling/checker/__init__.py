"""Verifies a schedule against every rule, from the works and limits as the user gave them.

It shares no code with the solvers or with `timing`, so that a mistake in them can't hide behind the
same mistake here.
"""

from roadmaint.scheduling.checker.breaches import Breach, Checker, Verdict, check

__all__ = ["Breach", "Checker", "Verdict", "check"]
