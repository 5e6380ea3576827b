"""Finds faults that no scenario describes: measures the barriers, searches histories, and shrinks what it finds."""
