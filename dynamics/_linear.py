"""Small dense linear systems inside kernels, where a call to LAPACK costs more than the work."""

from dynamics._arrays import Floats, Integers
from dynamics._kernel import subroutine


@subroutine
def factorise(matrix: Floats, pivots: Integers, size: int) -> bool:
    """Overwrite the leading size × size block with its LU factors. False if it is singular."""
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[best, k]):
                best = i
        pivots[k] = best
        if not abs(matrix[best, k]) > 0.0:
            return False
        for j in range(size):
            matrix[k, j], matrix[best, j] = matrix[best, j], matrix[k, j]
        for i in range(k + 1, size):
            matrix[i, k] /= matrix[k, k]
            for j in range(k + 1, size):
                matrix[i, j] -= matrix[i, k] * matrix[k, j]
    return True


@subroutine
def solve(factors: Floats, pivots: Integers, size: int, vector: Floats) -> None:
    """Overwrite the right-hand side with the solution."""
    for i in range(size):
        vector[i], vector[pivots[i]] = vector[pivots[i]], vector[i]
        for j in range(i):
            vector[i] -= factors[i, j] * vector[j]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            vector[i] -= factors[i, j] * vector[j]
        vector[i] /= factors[i, i]
