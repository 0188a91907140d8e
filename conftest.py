def pytest_collectstart(collector):
    """Keep from nbval what varies between machines: a vector figure's text, and a float's tail."""
    if collector.path.suffix == ".ipynb" and hasattr(collector, "skip_compare"):
        collector.skip_compare += ("image/svg+xml",)
        collector.sanitize_patterns[r"\d\.\d{12,}"] = lambda x: str(float(f"{float(x[0]):.10g}"))
