"""`python -m roadmaint`."""

from roadmaint.cli.main import main

main()
