"""Chai, Miura, Kirekawa and Hino (2009): drain depth over a drained base."""
