"""The running service: intake and monitoring."""
