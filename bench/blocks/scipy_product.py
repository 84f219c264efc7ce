"""Times SciPy's BSR product, and prints JSON. Usage: scipy_product.py FILE REPEATS"""

import json
import sys
import time

import numpy as np
from scipy.sparse import bsr_matrix


def read_matrix(file, blocks, size):
    starts = np.fromfile(file, np.int32, blocks + 1)
    columns = np.fromfile(file, np.int32, starts[-1])
    values = np.fromfile(file, np.float64, starts[-1] * size * size).reshape(-1, size, size)
    row_major = np.ascontiguousarray(values.transpose(0, 2, 1))
    return bsr_matrix((row_major, columns, starts), shape=(blocks * size, blocks * size))


with open(sys.argv[1], "rb") as file:
    blocks, size = np.fromfile(file, np.int32, 2)
    A, B = read_matrix(file, blocks, size), read_matrix(file, blocks, size)
best = np.inf
for _ in range(int(sys.argv[2])):
    start = time.perf_counter()
    C = A @ B
    best = min(best, time.perf_counter() - start)
print(json.dumps({"seconds": best, "norm": float(np.linalg.norm(C.data.ravel()))}))
