"""The chance of meeting the goal on imperfect hardware."""

from arrayproof.core.wording import number
from arrayproof.report.blocks import Paragraph, Section, Table
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    if result.full_wave is None or (study := result.full_wave.tolerance) is None:
        return None
    yields, given, goal = study.by_cause, study.tolerance, result.design.goal
    steps = [f"{given.phase_bits}-bit phase"] * bool(given.phase_bits)
    steps += [f"{given.attenuator_step_db:g} dB steps"] * bool(given.attenuator_step_db)
    names = {
        "amplitude": f"Amplitude errors, {given.amplitude_db:g} dB rms",
        "phase": f"Phase errors, {given.phase_deg:g}° rms",
        "quantization": f"Quantization: {', '.join(steps)}",
        "failures": f"Failed elements, {100 * given.failure_rate:g} %",
        "all": "All together",
    }
    odds = [
        (
            names[cause],
            number(100 * each.probability, "%"),
            "{:.1f} to {:.1f} %".format(*(100 * end for end in each.interval)),
        )
        for cause, each in yields.items()
    ]
    levels = [
        (
            requirement.name,
            number(requirement.limit_db, requirement.unit),
            number(requirement.value_db, requirement.unit),
            *(
                number(each.level_90_db[index], requirement.unit)
                if each.level_90_db[index] > -199
                else "none"
                for each in yields.values()
            ),
        )
        for index, requirement in enumerate(result.requirements)
    ]
    scan = (
        " The scan range is tried at its ends and where the exact weights do worst, so the chance over all "
        "of it may be lower."
    )
    summary = Paragraph(
        f"Each row is {given.trials} trials on the embedded patterns (seed {given.seed}). A failed element "
        "sends nothing and stays on 50 Ω. Set your hardware's errors in the design's [tolerance] table; they "
        f"do not change the verdict.{scan if goal and goal.scan_deg else ''}"
    )
    return Section(
        "Tolerance",
        [
            summary,
            Table(("Cause", "Chance of meeting the goal", "Sampling error (95 % interval)"), odds),
            Paragraph(
                "Weights that only just meet a limit miss it under any error. These are the levels that nine "
                "trials in ten stay within:"
            ),
            Table(("Requirement", "Limit", "No errors", *(cause.capitalize() for cause in yields)), levels),
        ],
    )
