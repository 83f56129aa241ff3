"""The R side of the tests. It is not installed with the package."""
