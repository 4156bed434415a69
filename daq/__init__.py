"""Data acquisition: instruments, files, the collector and MQTT."""
