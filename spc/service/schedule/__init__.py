"""Work that goes by the clock."""
