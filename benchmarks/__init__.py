"""Benchmarks. Each module in `__main__.SUITES` has `run() -> list[Result]`."""
