"""Design searches against hand methods."""
