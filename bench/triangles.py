#!/usr/bin/env python3
"""Prints a square of 2 N^2 triangles as a Gmsh 2.2 text file, to time the reader and the ordering of cells."""

import argparse
import random
import sys


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("n", metavar="N", type=int)
    parser.add_argument("--shuffle", action="store_true", help="list the cells in random order")
    options = parser.parse_args()
    n: int = options.n
    row = n + 1
    cells = list(range(2 * n * n))
    if options.shuffle:
        random.Random(1).shuffle(cells)

    def corners(cell: int) -> str:
        first = cell // 2 + cell // 2 // n + 1
        return f"{first} {first + row + 1} {first + row}" if cell % 2 else f"{first} {first + 1} {first + row + 1}"

    out = sys.stdout
    out.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{row * row}\n")
    out.writelines(f"{node + 1} {node % row / n} {node // row / n} 0\n" for node in range(row * row))
    out.write(f"$EndNodes\n$Elements\n{len(cells)}\n")
    out.writelines(f"{number} 2 2 1 1 {corners(cell)}\n" for number, cell in enumerate(cells, 1))
    out.write("$EndElements\n")


if __name__ == "__main__":
    main()
