"""Give exports to the real PyAEDT. hfss.py runs this under a Python that has it, on a folder of cases."""

import runpy
import sys
from pathlib import Path
from unittest.mock import MagicMock, create_autospec, patch

import numpy as np
from ansys.aedt import core
from ansys.aedt.core.modeler.modeler_3d import Modeler3D
from ansys.aedt.core.modules.boundary.hfss_boundary import FarFieldSetup
from ansys.aedt.core.modules.material_lib import Materials
from ansys.aedt.core.visualization.advanced.farfield_visualization import FfdSolutionData

QUANTITIES = ("Theta", "Phi", "rETheta", "rEPhi", "RealizedGain", "Gain", "Directivity")


def combine(index, weights):
    """PyAEDT's far field for these incident waves."""
    data = FfdSolutionData(str(index))
    data.magnitude = dict(zip(data.all_element_names, np.abs(weights) ** 2, strict=True))
    data.phase = dict(zip(data.all_element_names, np.angle(weights, deg=True), strict=True))
    far = data.combine_farfield()
    scattering = np.nan if data.s_parameters is None else data.s_parameters
    return {name: far[name] for name in QUANTITIES} | {"S": scattering, "version": core.__version__}


def check_script(path):
    """With no Electronics Desktop, each call meets PyAEDT's signature, and the sphere's code really runs."""
    desktop = MagicMock(field_setups=[], value_with_units=lambda value, units: f"{value}{units}")
    insert_sphere, hfss_class = core.Hfss.insert_infinite_sphere, create_autospec(core.Hfss)
    hfss = hfss_class.return_value
    hfss.modeler = create_autospec(Modeler3D, instance=True, spec_set=True)
    hfss.materials = create_autospec(Materials, instance=True, spec_set=True)
    hfss.insert_infinite_sphere.side_effect = lambda **named: insert_sphere(desktop, **named)
    with patch.object(core, "Hfss", hfss_class), patch.object(FarFieldSetup, "_initialize_tree_node"):
        runpy.run_path(str(path))
    sent = desktop.oradfield.EditInfiniteSphereSetup.call_args.args[1]
    keys = (f"{axis}{part}:=" for axis in ("Theta", "Phi") for part in ("Start", "Stop", "Step"))
    angles = [sent[sent.index(key) + 1] for key in keys]
    if angles != ["0deg", "180deg", "1deg", "0deg", "360deg", "2deg"]:
        raise SystemExit(f"{path} asks for the sphere {angles}.")


def main(root):
    for script in root.glob("*/hfss-model.py"):
        check_script(script)
    for index in root.glob("*/ffd-set.json"):
        for drive, weights in np.load(index.with_name("drives.npz")).items():
            np.savez(index.with_name(f"pyaedt-{drive}.npz"), **combine(index, weights))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
