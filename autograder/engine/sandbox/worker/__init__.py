"""The code inside a worker. It holds no solution, no check and no expected value."""
