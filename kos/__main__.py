from kos.cli import main

main(prog_name="kos")
