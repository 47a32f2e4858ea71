"""Park, Kim and Chun (2007): long drains at Busan."""
