"""Bench files, and the benches that are built from them."""

from .assembly import BenchChoice, WiredBench
from .loading import built_in_benches, load_bench_file

__all__ = ["BenchChoice", "WiredBench", "built_in_benches", "load_bench_file"]
