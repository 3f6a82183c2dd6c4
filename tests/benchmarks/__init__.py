import os

import main

main.import_checkout()
os.environ["NINEFOLD_COMPILE_FIRST"] = "1"  # Or a first run would be timed uncompiled.
