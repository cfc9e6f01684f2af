"""Run as ``python -m benchmarks.paper``."""

from .command import main

if __name__ == "__main__":
    main()
