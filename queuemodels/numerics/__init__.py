"""Numerical methods that know nothing about any one model."""
