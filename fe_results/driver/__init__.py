"""One pass through a result, on all cores, for any model of fracture."""
