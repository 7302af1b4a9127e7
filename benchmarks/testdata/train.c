// The speed baseline for tt-cg: the sampled work of one iteration, at O(order r^2) a sample. It has the six products
// for each sample and mode that tt-cg has: three for the gradient, and three for the entries of the direction.
//   cc -O3 -march=native train.c -o train && ./train ORDER SIZE RANK SAMPLES
// prints nanoseconds per sample and iteration, the best of three.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double *numbers(long count, double scale) {
  double *x = malloc(count * sizeof *x);
  for (long i = 0; i < count; i++) x[i] = scale * drand48();
  return x;
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

// out += row * matrix
static void add_row_times(int rows, int cols, double *restrict out, const double *row, const double *matrix) {
  for (int p = 0; p < rows; p++)
    for (int q = 0; q < cols; q++) out[q] += row[p] * matrix[p * cols + q];
}

// out = matrix * column
static void times_column(int rows, int cols, double *restrict out, const double *matrix, const double *column) {
  for (int p = 0; p < rows; p++) {
    double sum = 0;
    for (int q = 0; q < cols; q++) sum += matrix[p * cols + q] * column[q];
    out[p] = sum;
  }
}

// matrix += row^T * column^T
static void add_product(int rows, int cols, double *restrict matrix, const double *row, const double *column) {
  for (int p = 0; p < rows; p++)
    for (int q = 0; q < cols; q++) matrix[p * cols + q] += row[p] * column[q];
}

int main(int argc, char **argv) {
  if (argc != 5) return fprintf(stderr, "usage: train ORDER SIZE RANK SAMPLES\n"), 2;
  int d = atoi(argv[1]), n = atoi(argv[2]), r = atoi(argv[3]), rank[d + 1];
  long m = atol(argv[4]);
  for (int k = 0; k <= d; k++) rank[k] = k == 0 || k == d ? 1 : r;
  double *u[d], *v[d], *delta[d], *values = numbers(m, 1);
  for (int k = 0; k < d; k++) u[k] = numbers(n * r * r, 2. / r), v[k] = numbers(n * r * r, 2. / r), delta[k] = numbers(n * r * r, 1);
  int(*at)[d] = malloc(m * sizeof *at);
  for (long s = 0; s < m; s++)
    for (int k = 0; k < d; k++) at[s][k] = lrand48() % n * rank[k] * rank[k + 1];

  double best = 1e300, a[d + 1][r], b[d + 1][r], t[d + 1][r];
  volatile double keep = 0;
  for (int repeat = 0; repeat < 3; repeat++) {
    double start = now(), curvature = 0;
    for (long s = 0; s < m; s++) {
      b[d][0] = 1;
      for (int k = d - 1; k >= 0; k--) times_column(rank[k], rank[k + 1], b[k], v[k] + at[s][k], b[k + 1]);
      a[0][0] = b[0][0] - values[s];
      for (int k = 0; k < d; k++) {
        add_product(rank[k], rank[k + 1], delta[k] + at[s][k], a[k], b[k + 1]);
        if (k == d - 1) break;
        for (int q = 0; q < r; q++) a[k + 1][q] = 0;
        add_row_times(rank[k], r, a[k + 1], a[k], u[k] + at[s][k]);
      }
    }
    for (long s = 0; s < m; s++) {
      a[0][0] = 1;
      for (int k = 0; k < d; k++) {
        for (int q = 0; q < r; q++) a[k + 1][q] = t[k + 1][q] = 0;
        add_row_times(rank[k], rank[k + 1], t[k + 1], a[k], delta[k] + at[s][k]);
        if (k > 0) add_row_times(rank[k], rank[k + 1], t[k + 1], t[k], v[k] + at[s][k]);
        if (k < d - 1) add_row_times(rank[k], r, a[k + 1], a[k], u[k] + at[s][k]);
      }
      curvature += t[d][0] * t[d][0];
    }
    double took = now() - start;
    if (took < best) best = took;
    keep += curvature;
  }
  printf("%.1f\n", 1e9 * best / m);
}
