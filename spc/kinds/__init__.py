"""The kinds of control chart. Each is a function from a `Request` to a `Plot`."""
