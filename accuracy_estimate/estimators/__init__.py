"""Design-based estimates of area and accuracy, for any common sampling design."""
