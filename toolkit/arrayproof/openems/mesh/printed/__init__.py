"""The mesh of any copper: lines that suit its features, and edge cells that make up for where they miss."""
