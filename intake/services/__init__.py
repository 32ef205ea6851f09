"""Services files, rate sheets and the built-in catalogues."""
