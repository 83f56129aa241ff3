"""`python -m accuracy_estimate`."""

from accuracy_estimate.cli import main

if __name__ == "__main__":
    main()
