"""Runs many cases on a bench and judges them."""
