"""The collector: a station's instruments, its outbox, and delivery to the service."""
