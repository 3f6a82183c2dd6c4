import main

main.import_checkout()
