"""One patch's model file, run with its metal as openEMS's ConductingSheet."""

import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import fromstring, tostring

import numpy as np

from arrayproof.openems.launch.install import find_solver
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.model_file import model_xml
from arrayproof.openems.readout.log import check_log
from arrayproof.openems.readout.readout import read_run
from arrayproof.openems.readout.recording import Recording

FOIL = 35e-6
# openEMS's sheet shares its current between two faces, which halves the surface resistance. A patch and
# its ground carry theirs on the inner face alone, as a sheet of a quarter of the conductivity would.
ONE_FACE = 1 / 4


def with_sheets(board, frequency, resolution, conductivity):
    """The driven array. Whatever metal loss `board` asks for is left out."""
    model = build_model(replace(board, conductivity=None), np.ones(1, complex), frequency, resolution)
    root = fromstring(model_xml(model))
    for metal in root.findall(".//Metal"):
        metal.tag = "ConductingSheet"
        metal.attrib |= {"Conductivity": str(conductivity), "Thickness": str(FOIL)}
    with tempfile.TemporaryDirectory(prefix="arrayproof-sheet-") as name:
        (Path(name) / "model.xml").write_bytes(tostring(root))
        command = find_solver("auto").command("model.xml")
        done = subprocess.run(command, cwd=name, capture_output=True, text=True, check=True)
        check_log(done.stdout + done.stderr, model.steps)
        return read_run(Recording([Path(name)], [model])).array
