"""The `shockeq` program, and `python -m shockeq`."""

import gc
import os


def run() -> None:
    """Run the command line in a process that is tuned for it."""
    # Our matrices are too small for threads, which only take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and at the end none need be sought.
    gc.set_threshold(100_000)
    from shockeq.cli.main import main

    try:
        main(prog_name="shockeq")
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
