"""The record of one case: every message and every act of the bench, timed."""
