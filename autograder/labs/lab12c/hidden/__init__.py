"""The checks that students do not get, and the methods that they compare with."""
