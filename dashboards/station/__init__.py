"""What the station screen shows and does, apart from HTTP."""
