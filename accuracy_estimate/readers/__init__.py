"""Read users' files into labelled pandas objects, or refuse them and give the cause."""
