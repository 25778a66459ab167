"""Each kind of figure as a scene, so that it is laid out once for every writer."""

from __future__ import annotations

from loopanalysis.drawing.digraph import digraph_scene
from loopanalysis.drawing.scene import Scene
from loopanalysis.model import Model
from loopanalysis.reporting.document import CycleGraphs, Figure, Implications, Plots, Regions
from loopanalysis.reporting.figures.cycles import cycles_scene
from loopanalysis.reporting.figures.implications import implications_scene
from loopanalysis.reporting.figures.plots import plots_scene, regions_scene


def scene_of(block: Figure, model: Model, size: complex) -> Scene | None:
    """For a page of width + height * 1j millimetres. None for a digraph that has no legible drawing on it."""
    match block:
        case Plots():
            return plots_scene(block.plots, size.real)
        case Regions():
            return regions_scene(block)
        case CycleGraphs():
            return cycles_scene(block, model, size.real)
        case Implications():
            return implications_scene(block, size.real)
    return digraph_scene(model, size)
