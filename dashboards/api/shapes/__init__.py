"""What the routes take and answer, for the OpenAPI description. A test holds them to it."""
