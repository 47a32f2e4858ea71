"""Lin, Kim and Balasubramaniam (2000): unit cells."""
