"""What users can ask for. Each option is one field here, which makes its keyword and its flag.

`roadmaint --help` reads these modules, so they import no large library.
"""
