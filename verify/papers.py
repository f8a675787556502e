"""The published examples, for docs/published.md: `python verify/papers.py`."""

import time
from concurrent.futures import ProcessPoolExecutor

from doc_tables import markdown_table, write_block
from published import crosses, positions, search, weights

import arrayproof
from arrayproof.design.load import changed

HEADER = ("Problem", "Case", "Printed", "Recomputed", "Paper's optimizer", "`auto`", "Target")


def levels(result):
    """The sidelobe level, and the worst null if there is one."""
    metrics = result.array_factor.metrics
    nulls = [max(null.depth_db for null in metrics.nulls)] if metrics.nulls else []
    return ", ".join(f"{level:.2f}" for level in (metrics.sidelobe_db, *nulls))


def timed(design):
    start = time.process_time()
    result = arrayproof.synthesize(design)
    return result, f"{levels(result)} ({time.process_time() - start:.0f} s)"


def row(example):
    design = arrayproof.load_design(example.case)
    recomputed = levels(arrayproof.synthesize(example.printed_case)) if example.printed_case else ""
    result, auto = timed(design)
    if design.synthesis is None:
        recomputed, auto = levels(result), ""
    paper = ""
    if example.paper_method:
        paper = (
            f"{example.paper_method}: {timed(changed(design, synthesis={'method': example.paper_method}))[1]}"
        )
    target = ""
    if example.reach_db is not None:
        reached = result.array_factor.metrics.sidelobe_db <= example.reach_db and result.verdict == "pass"
        target = f"{example.reach_db:g}: {'met' if reached else '**missed**'}"
    return example.problem, f"`{example.case}`", example.printed, recomputed, paper, auto, target


if __name__ == "__main__":
    examples = [example for part in (weights, crosses, positions, search) for example in part.EXAMPLES]
    with ProcessPoolExecutor(2) as pool:
        write_block("published.md", "examples", markdown_table(HEADER, pool.map(row, examples)))
