"""The coupled equations and their solution in time. Knows no files and no embankments."""
