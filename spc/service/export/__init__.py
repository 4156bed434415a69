"""Readings out of the database, as files in the formats that a plant reads."""
