"""What the kernels of both searches share. Importing from here loads Numba."""
