"""What the local approach is compared with and fed by: J, and the Master Curve."""
