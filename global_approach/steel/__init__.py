"""DEFI_ACIER: a steel's flow curve at any temperature."""
