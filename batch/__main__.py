from batch.cli import main

main(prog_name="pension-batch")
