"""A laboratory's tests, grouped by specimen and temperature, and simulated."""
