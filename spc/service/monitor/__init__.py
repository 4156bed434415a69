"""The live monitor: it follows what intake has stored, and raises and ends alarms."""
