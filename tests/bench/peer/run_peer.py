"""Times OpenCAMLib on one thread, for the benchmarks that compare Kezuri with it.

Files hold plain doubles. The folder has `triangles` and `input`; the answers go to `output`.
Only the library's own run() or run2() is timed, never its tree or a Python call.
"""

import argparse
import signal
import time
from array import array
from collections.abc import Iterator
from pathlib import Path

from opencamlib import ocl

ENDLESS = 10_000.0  # A cutter's length, in mm.
BUCKET_SIZE = 4  # Triangles in a leaf of its tree. Its default of 1 is no faster.


def rows_of(file: Path, width: int) -> Iterator[list[float]]:
    numbers = array("d", file.read_bytes())
    return (list(numbers[i : i + width]) for i in range(0, len(numbers), width))


def append(file: Path, numbers: list[float]) -> None:
    with file.open("ab") as out:
        array("d", numbers).tofile(out)


def surface_of(file: Path) -> ocl.STLSurf:
    """Its own STL reader hangs on some files, so it is handed triangles."""
    surface = ocl.STLSurf()
    for row in rows_of(file, 9):
        corners = (ocl.Point(*row[k : k + 3]) for k in (0, 3, 6))
        surface.addTriangle(ocl.Triangle(*corners))
    return surface


def cutter_of(radius: float, corner: float) -> ocl.MillingCutter:
    if corner == 0:
        return ocl.CylCutter(2 * radius, ENDLESS)
    if corner == radius:
        return ocl.BallCutter(2 * radius, ENDLESS)
    return ocl.BullCutter(2 * radius, corner, ENDLESS)


def drop(folder: Path, cutter: ocl.MillingCutter, budget: float) -> None:
    """Drops as many of the points as fit the budget. Writes the seconds, then the heights."""
    surface = surface_of(folder / "triangles")
    points = list(rows_of(folder / "input", 3))

    def batch(count: int) -> tuple[float, list[float]]:
        dropper = ocl.BatchDropCutter()
        dropper.setBucketSize(BUCKET_SIZE)
        dropper.setSTL(surface)
        dropper.setCutter(cutter)
        dropper.setThreads(1)
        for point in points[:count]:
            dropper.appendPoint(ocl.CLPoint(*point))
        start = time.process_time()
        dropper.run()
        return time.process_time() - start, [point.z for point in dropper.getCLPoints()]

    pilot = 20
    seconds, heights = batch(max(100, int(pilot * budget / batch(pilot)[0])))
    append(folder / "output", [seconds, *heights])


def waterlines(folder: Path, cutter: ocl.MillingCutter, budget: float) -> None:
    """For each height and sampling, writes the seconds, a count, and that many points.

    It stops when a run as long as the last would pass the budget. The timer's signal ends the
    process if one run alone takes that long.
    """
    surface = surface_of(folder / "triangles")
    waterline = ocl.Waterline()
    waterline.setSTL(surface)
    waterline.setCutter(cutter)
    waterline.setThreads(1)
    spent = 0.0
    for z, sampling in rows_of(folder / "input", 2):
        waterline.reset()
        waterline.setZ(z)
        waterline.setSampling(sampling)
        signal.setitimer(signal.ITIMER_PROF, budget)
        start = time.process_time()
        waterline.run2()
        seconds = time.process_time() - start
        signal.setitimer(signal.ITIMER_PROF, 0)
        points = [c for loop in waterline.getLoops() for p in loop for c in (p.x, p.y)]
        append(folder / "output", [seconds, len(points) / 2, *points])
        spent += seconds
        if spent + seconds > budget:
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", choices=["drop", "waterlines"])
    parser.add_argument("folder", type=Path)
    for name in ("radius", "corner", "budget"):
        parser.add_argument(name, type=float)
    given = parser.parse_args()
    work = drop if given.work == "drop" else waterlines
    work(given.folder, cutter_of(given.radius, given.corner), given.budget)


if __name__ == "__main__":
    main()
