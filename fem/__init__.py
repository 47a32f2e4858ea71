"""wickfem: coupled finite elements for embankments on soft clay with vertical drains."""

__version__ = "0.1.0"
