"""Faces for other libraries. Each adapter is an extra, and imports its library when imported."""
