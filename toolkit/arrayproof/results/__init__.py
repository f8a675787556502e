"""The `Result` that every workflow returns, with its records."""
