"""Files as users save them, turned into labelled pandas objects or refused with the cause."""
