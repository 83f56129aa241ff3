"""The arithmetic of the R function `accuracy.estimate`, digit for digit, and its pitfalls."""
