"""Measurement system analysis, by the methods of the AIAG MSA manual, 4th edition."""
