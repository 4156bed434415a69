"""Fault drills: a simulated plant on loopback, broken on purpose and checked from outside."""
