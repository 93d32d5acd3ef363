"""Graph algorithms: one module for each method, over the compiled kernels in `kernels`."""
