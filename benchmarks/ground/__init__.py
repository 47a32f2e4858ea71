"""Large strain, creep and meshes of the user's own."""
