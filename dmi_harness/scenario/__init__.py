"""The scenario language: its syntax, and the expansion of files into cases."""
