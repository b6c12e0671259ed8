"""The values of fields at sites and nodes, a step at a time, and their checks."""
