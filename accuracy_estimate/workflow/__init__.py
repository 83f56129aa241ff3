"""The public functions. Each joins reading, arithmetic and writing."""
