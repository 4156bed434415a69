"""The Q-DAS ASCII transfer format: .dfq, or .dfd with .dfx."""
