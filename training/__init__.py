"""The program that made the weights of `learned_boundaries`. It needs PyTorch."""
