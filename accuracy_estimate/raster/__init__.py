"""Maps, window by window: counts, areas, transitions, buffers, samples and look-ups."""
