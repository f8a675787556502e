"""The mirror in x. The one in y is left aside: it would move a probe to the other side of its copper."""

from dataclasses import replace

import numpy as np

from arrayproof.core.numeric import Ints
from arrayproof.openems.mesh.printed.mesh import PrintedMesh
from arrayproof.openems.model.build import Model
from arrayproof.patterns.network.driven import DrivenArray

_SAME_PLACE = 3e-8  # meters


def mirror_ports(model: Model) -> Ints | None:
    """Each port's mirror image; None unless the board and its mesh are both symmetric."""
    mesh, middle = model.mesh, model.board.outline[:, 0].mean()
    near = _SAME_PLACE if isinstance(mesh, PrintedMesh) else 1e-6 * mesh.rectangles[0].width
    if not np.allclose(mesh.x.lines - middle, middle - mesh.x.lines[::-1], rtol=0, atol=near):
        return None
    feeds = list(zip(mesh.x.feeds.tolist(), mesh.y.feeds.tolist(), strict=True))
    port_at = {feed: port for port, feed in enumerate(feeds)}
    images = np.array([port_at.get((len(mesh.x.lines) - 1 - column, row), -1) for column, row in feeds])
    if images.min() < 0:
        return None
    if isinstance(mesh, PrintedMesh):
        radii = np.array([port.radius for port in model.board.ports])
        alike = np.allclose(radii[images], radii, rtol=1e-6, atol=0)
        return images if alike and len(mesh.x.lines) % 2 and mesh.plane.is_mirrored else None
    patches, centers = mesh.rectangles, mesh.centers - [middle, 0]
    alike = all(patches[image] == patch for image, patch in zip(images, patches, strict=True))
    return images if alike and np.allclose(centers[images], centers * [-1, 1], rtol=0, atol=near) else None


def mirrored(run: DrivenArray, images: Ints) -> DrivenArray:
    """The run with each port's drive moved to its image."""
    return replace(
        run,
        pattern=run.pattern.mirrored_in_x(),
        incident=run.incident[:, images],
        reflected=run.reflected[:, images],
    )
