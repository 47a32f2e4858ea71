"""The drain methods and vacuum against theory."""
