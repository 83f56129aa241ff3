"""Each module reads one file format into tables of cells, and does not interpret the cells."""
