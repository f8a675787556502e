"""PyAEDT reads the HFSS script and each kind of ffd-set.json. The summary goes to docs/import.md.

Give one or more Pythons that have pyaedt, pyvista and scikit-rf. Needs openEMS, for a few draft runs.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from doc_tables import markdown_table, write_block

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN

FREQUENCY = 2.4e9 + 1e3 / 3  # more digits than a short number in a file would keep
FIELD_LIMIT_DB, GAIN_LIMIT_DB = -100, 0.005  # PyAEDT's 377 ohm for free space costs 0.003 dB


def line(count, simulation, **more):
    data = {
        "frequency": f"{FREQUENCY!r} Hz",
        "layout": {"kind": "linear", "count": count, "spacing": "60 mm"},
        "element": {"use": "thesis-patch"},
        "excitation": {"steer": {"theta": 30}},
        "simulation": simulation,
    }
    return design_from_dict(data | more)


def designs(root):
    """Each is exported, into a folder of its number, before the next is made."""
    for count, name in ((1, "One patch, characterized"), (3, "Three patches, characterized")):
        arrayproof.characterize(line(count, {"quality": "draft"}), root / f"run-{count}")
        stored = root / f"run-{count}/characterization.h5"
        yield name, line(count, {"quality": "draft", "characterization": stored})
    copper = {"metal": "copper"}  # for the script's other branch
    yield "The same, imported", line(3, {"characterization": root / "1/ffd-set.json"}, board=copper)
    index = root / "0/long.txt"
    for n in range(12):
        shutil.copyfile(root / "0/port-1.ffd", root / f"0/copy-{n}.ffd")
    index.write_text("Source\n" + "".join(f"p{n} copy-{n} {0.06 * n} 0 0\n" for n in range(12)))
    (root / "0/ffd-set.s1p").rename(root / "0/match")  # or the long line would take it for its own
    yield "Twelve, imported with no S-matrix", line(12, {"characterization": index})
    (root / "0/match").rename(root / "0/ffd-set.s1p")


def differences(found, driven):
    """The field's largest, in dB from its peak; then those of realized gain, gain and directivity, in dB."""
    ours = driven.pattern.on_grid(np.radians(found["Theta"]), np.radians(found["Phi"]))
    theirs = np.stack([found["rETheta"], found["rEPhi"]], axis=-1) / VOLTS_FOR_GAIN
    peak = np.linalg.norm(ours, axis=-1).max()
    powers = driven.incident_power, driven.accepted_power, driven.radiated_power
    gains = (found[name].max() for name in ("RealizedGain", "Gain", "Directivity"))
    field = 20 * np.log10(np.linalg.norm(theirs - ours, axis=-1).max() / peak)
    return field, *(10 * np.log10(gain * power / peak**2) for gain, power in zip(gains, powers, strict=True))


def compare(name, folder, array):
    drives = np.load(folder / "drives.npz")
    found = {drive: np.load(folder / f"pyaedt-{drive}.npz") for drive in drives}
    alone, steered = (differences(found[each], array.drive(drives[each])) for each in ("alone", "steered"))
    field = max(alone[0], steered[0])
    # With no S-matrix we have no gain to compare; with coupled ports driven together, PyAEDT's is rough.
    gain = np.abs([steered[1], alone[1], alone[3], *([alone[2]] if array.has_match else [])]).max()
    same_s = np.allclose(found["alone"]["S"], array.design_scattering, atol=1e-5, equal_nan=True)
    if not (field < FIELD_LIMIT_DB and gain < GAIN_LIMIT_DB and same_s):
        raise SystemExit(f"{name}: PyAEDT differs: {alone} for one port, {steered} for all; S: {same_s}.")
    rough = ("unknown" if np.isnan(each) else f"{each:+z.2f} dB" for each in steered[2:])
    return str(found["alone"]["version"]), name, f"{field:.0f} dB", f"{gain:.3f} dB", *rough


def summary(rows):
    versions, _, *columns = zip(*rows, strict=True)
    field, gain, _, directivity = (
        [float(each.split()[0]) for each in column if each != "unknown"] for column in columns
    )
    return (
        f"In PyAEDT {' and '.join(dict.fromkeys(versions))}, fields agree with arrayproof's within "
        f"{max(field):.0f} dB of the peak, and realized gains within {max(gain):.3f} dB.\n"
        f"On lines steered to 30°, `Directivity` is up to {max(map(abs, directivity)):.2f} dB off "
        "(`python verify/hfss.py PYTHON...`)."
    )


def main(root, pythons):
    cases, rows = [], []
    for number, (name, design) in enumerate(designs(root)):
        folder, result = root / str(number), arrayproof.verify(design)
        arrayproof.export(design, folder, ["ffd", "hfss"])
        weights = result.array.weights
        np.savez(folder / "drives.npz", steered=weights, alone=np.eye(len(weights), dtype=complex)[0])
        cases.append((name, folder, result.characterized))
    for python in pythons:
        subprocess.run([python, Path(__file__).with_name("hfss_pyaedt.py"), root], check=True)
        rows += [compare(*case) for case in cases]
    header = ("PyAEDT", "Set", "Field", "Exact gains", "Steered `Gain`", "Steered `Directivity`")
    print(markdown_table(header, rows))
    write_block("import.md", "pyaedt", summary(rows))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1:])
