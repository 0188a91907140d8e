"""Random draws. They repeat the documents' runs and cross-check the deterministic answers."""
