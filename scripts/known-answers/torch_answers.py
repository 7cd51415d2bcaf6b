"""Uniform floats from PyTorch on the CPU. See libraries.sh."""

import torch

SOURCE = "PyTorch " + ".".join(torch.__version__.split(".")[:2])

for seed, earlier in [(0, 0), (2**32 - 1, 620), (1234, 100_000)]:
    torch.manual_seed(seed)
    values = " ".join(f"{x:.9g}" for x in torch.rand(earlier + 8)[earlier:].tolist())
    print("mt19937", f"--seed {seed} --skip {earlier}", "f32:like=torch", values, SOURCE, sep="\t")
