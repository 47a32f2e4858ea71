"""Test embankments at the Second Bangkok International Airport."""
