"""Local arrays of the elements, for all elements at once. Nothing here is assembled."""
