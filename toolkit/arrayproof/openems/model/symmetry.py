"""The mirror in x. The one in y is left aside: it would move a probe to the other side of its copper."""

from dataclasses import replace

import numpy as np

from arrayproof.core.numeric import Ints
from arrayproof.openems.model.build import Model
from arrayproof.patterns.network.driven import DrivenArray

_SAME_PLACE = 1e-6  # of a patch's width


def mirror_ports(model: Model) -> Ints | None:
    """Each port's mirror image; None unless the board and its mesh are both symmetric."""
    mesh, patches = model.mesh, model.mesh.rectangles
    middle, near = model.board.outline[:, 0].mean(), _SAME_PLACE * patches[0].width
    if not np.allclose(mesh.x.lines - middle, middle - mesh.x.lines[::-1], rtol=0, atol=near):
        return None
    feeds = list(zip(mesh.x.feeds.tolist(), mesh.y.feeds.tolist(), strict=True))
    port_at = {feed: port for port, feed in enumerate(feeds)}
    images = np.array([port_at.get((len(mesh.x.lines) - 1 - column, row), -1) for column, row in feeds])
    if images.min() < 0:
        return None
    centers = mesh.centers - [middle, 0]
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
