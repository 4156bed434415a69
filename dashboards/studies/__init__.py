"""Measurement studies for people: from a file to a result, and from a result to a document."""
