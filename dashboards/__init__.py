"""What people and their programs see: figures, pages and the HTTP API."""
