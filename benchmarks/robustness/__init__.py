"""Random models, to find what no chosen case shows."""
