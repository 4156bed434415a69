"""Statistical process control, as pure functions on arrays."""
