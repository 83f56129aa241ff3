"""Speed, memory and interval coverage. Run each from the project's root with `python -m`."""
