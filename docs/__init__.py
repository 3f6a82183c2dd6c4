"""The manual, and the script that makes its generated files."""

import main

main.import_checkout()
