// Times one ScaLAPACK routine on a 1×P grid: scalapack OPERATION SIZE BLOCK REPEATS.
// It prints the shortest wall time in seconds.

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void Cblacs_get(), Cblacs_gridinit(), descinit_(), pdgemm_(), pdpotrf_(), pdgetrf_(), pdsyevd_();
int numroc_();

// Uniform in [−1, 1), and the same for (i, j) and (j, i) unless `general` is set.
static double entry(int i, int j, int general) {
  int swap = !general && i < j;
  unsigned long long x = (swap ? j : i) * 0x9e3779b97f4a7c15ULL + (swap ? i : j) + 1;
  for (int round = 0; round < 3; round++) x = (x ^ x >> 31) * 0xbf58476d1ce4e5b9ULL;
  return (long long)x / 0x1p63;
}

int main(int count, char **arguments) {
  MPI_Init(&count, &arguments);
  const char *operation = arguments[1];
  int n = atoi(arguments[2]), block = atoi(arguments[3]), repeats = atoi(arguments[4]);
  int product = !strcmp(operation, "product"), cholesky = !strcmp(operation, "cholesky");
  int lu = !strcmp(operation, "lu");
  int rank, ranks, context, layout[9], info, zero = 0, one = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  Cblacs_get(-1, 0, &context);
  Cblacs_gridinit(&context, "R", 1, ranks);
  descinit_(layout, &n, &n, &block, &block, &zero, &zero, &context, &n, &info);

  int columns = numroc_(&n, &block, &rank, &zero, &ranks);
  size_t share = (size_t)n * columns;
  int workSize = 4 * share + (4 * block + 8) * n, indexSize = 8 * n + 8 * ranks + block;
  double *A = calloc(share, 8), *B = calloc(share, 8), *C = calloc(share, 8);
  double *values = calloc(n, 8), *work = calloc(workSize, 8), unit = 1, nothing = 0, best = INFINITY;
  int *indices = calloc(indexSize, sizeof(int));

  for (int repeat = 0; repeat < repeats; repeat++) {
    for (size_t local = 0; local < columns; local++) {
      int j = (local / block * ranks + rank) * block + local % block;
      for (int i = 0; i < n; i++) {
        double shift = cholesky && i == j ? n : 0;
        A[i + local * n] = B[i + local * n] = entry(i, j, product || lu) + shift;
      }
    }
    MPI_Barrier(MPI_COMM_WORLD);
    double start = MPI_Wtime();
    if (product) {
      pdgemm_("N", "N", &n, &n, &n, &unit, A, &one, &one, layout, B, &one, &one, layout, &nothing,
              C, &one, &one, layout);
    } else if (cholesky) {
      pdpotrf_("L", &n, A, &one, &one, layout, &info, 1L);
    } else if (lu) {
      pdgetrf_(&n, &n, A, &one, &one, layout, indices, &info);
    } else {
      pdsyevd_("V", "L", &n, A, &one, &one, layout, values, C, &one, &one, layout, work, &workSize,
               indices, &indexSize, &info, 1L, 1L);
    }
    MPI_Barrier(MPI_COMM_WORLD);
    best = fmin(best, MPI_Wtime() - start);
    if (info != 0) MPI_Abort(MPI_COMM_WORLD, 1);
  }
  if (rank == 0) printf("%g\n", best);
  return MPI_Finalize();
}
