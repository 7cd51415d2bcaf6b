"""Makes one random array on Dask's local cluster, with several chunkings and numbers of workers.

Each worker makes its chunks from the seed and the key alone, so the array is always the same.
Needs this package and `pip install "dask[array,distributed]"`.
"""

import dask.array as da
import numpy as np
from dask.distributed import Client, LocalCluster

import manystreams as ms

SHAPE = (300, 80)
CHUNKINGS = [SHAPE, (100, 80), (77, 33)]


def main() -> None:
    # A Poisson value takes a varying number of draws, and each column has its own mean.
    means = np.geomspace(0.1, 1e4, SHAPE[1])
    counts = ms.Array(42, SHAPE, "poisson", parameters={"mean": means}, key=7)
    expected = counts[:]
    with (
        LocalCluster(
            n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        for workers in 1, 3:
            cluster.scale(workers)
            client.wait_for_workers(workers)
            for chunks in CHUNKINGS:
                found = da.from_array(counts, chunks=chunks, fancy=False).compute()
                assert found.dtype == expected.dtype and (found == expected).all()
                print(f"workers: {workers}, chunks of {chunks}: the sum is {found.sum()}")


if __name__ == "__main__":
    main()
