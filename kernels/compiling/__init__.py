"""How kernels are compiled, called and cached, and the types that they compute with."""
