"""Reads a symmetric matrix as raw doubles. Writes LAPACK's best time in milliseconds, the values and the vectors."""

import sys
import time

import numpy

SECONDS = 0.5

size = int(sys.argv[1])
matrix = numpy.frombuffer(sys.stdin.buffer.read()).reshape(size, size)
times = []
while sum(times) < SECONDS:
    start = time.perf_counter()
    values, vectors = numpy.linalg.eigh(matrix)
    times.append(time.perf_counter() - start)
sys.stdout.buffer.write(numpy.concatenate([[1000 * min(times)], values, vectors.ravel()]).tobytes())
