"""Runs a model file through the official bindings, in whichever Python has them.

arrayproof starts this as a process and never imports it.
"""

import os
import signal
import sys
from pathlib import Path
from xml.etree import ElementTree


def run(model_file: Path, threads: int) -> None:
    from CSXCAD import ContinuousStructure
    from openEMS import openEMS

    # The bindings of 0.0.35 read a structure, but not a whole model.
    settings, geometry = ElementTree.parse(model_file).getroot()
    pulse, boundaries = settings
    solver = openEMS(
        NrTS=int(settings.attrib["NumberOfTimesteps"]),
        EndCriteria=float(settings.attrib["endCriteria"]),
        OverSampling=int(settings.attrib["OverSampling"]),
        TimeStep=float(settings.attrib["TimeStep"]),
    )
    solver.SetGaussExcite(float(pulse.attrib["f0"]), float(pulse.attrib["fc"]))
    solver.SetBoundaryCond([int(boundaries.attrib[axis + end]) for axis in "xyz" for end in ("min", "max")])
    structure = ContinuousStructure()
    # By a bare name: on Windows, CSXCAD cannot open a path that has letters beyond ASCII.
    os.chdir(model_file.parent)
    ElementTree.ElementTree(geometry).write("structure.xml")
    complaint = structure.ReadFromXML("structure.xml")
    Path("structure.xml").unlink()
    if complaint:
        print(complaint)
    solver.SetCSX(structure)
    solver.Run(str(model_file.parent), numThreads=threads)


if __name__ == "__main__":
    if hasattr(signal, "SIGPIPE"):
        # So that the solver ends with its next line of output if arrayproof is killed.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    run(Path(sys.argv[1]).resolve(), int(sys.argv[2]))
