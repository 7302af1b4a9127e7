"""Runs a method that `lacuna.run` has saved: python -m lacuna._worker METHOD.pickle PROBLEM.npz RESULT.npz"""
import sys

from ._method import serve
from ._shipping import receive

if __name__ == "__main__":
    serve(receive(sys.argv[1]))
