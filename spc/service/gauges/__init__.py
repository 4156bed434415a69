"""The gauge register: its acts, its part in the intake, wear and recall."""
