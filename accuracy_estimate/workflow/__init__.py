"""The public functions. Each one reads its inputs, computes its result, and writes its files."""
