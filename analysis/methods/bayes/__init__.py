"""Posterior distributions of efficacy: closed forms and quadrature, with no sampler."""
