"""Measures the harness itself. docs/figures.md gives the methods and the figures. POSIX only."""
