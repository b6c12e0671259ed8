"""The version, in one place."""

VERSION = "1.3.0"
