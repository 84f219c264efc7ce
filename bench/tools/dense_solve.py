#!/usr/bin/python3
"""Times LAPACK's dsygvd and the density matrix from its vectors: dense_solve.py H.csc S.csc ELECTRONS

Reads the files that supercell.py writes, and prints the seconds as JSON.
"""
import json
import sys
import time

import numpy as np
import scipy.linalg
import scipy.sparse as sp


def read_dense(path):
    with open(path, "rb") as f:
        n, entries = np.fromfile(f, np.int32, 16)[[3, 5]]
        starts = np.append(np.fromfile(f, np.int32, n) - 1, entries)
        rows = np.fromfile(f, np.int32, entries) - 1
        return sp.csc_matrix((np.fromfile(f, np.float64, entries), rows, starts)).toarray(order="F")


h, s = map(read_dense, sys.argv[1:3])
start = time.perf_counter()
_, vectors = scipy.linalg.eigh(h, s, driver="gvd", overwrite_a=True, overwrite_b=True, check_finite=False)
scipy.linalg.blas.dsyrk(2.0, vectors[:, : round(float(sys.argv[3]) / 2)])
print(json.dumps({"seconds": time.perf_counter() - start}))
