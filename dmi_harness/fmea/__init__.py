"""The catalogue of failure modes, and the barriers that its rows name."""
