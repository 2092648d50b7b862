"""The sections of the results, in the order in which the summary and the page show them.

To add one, write a function from Results to a Section, or to None where it has nothing to say,
and list it here.
"""

from collections.abc import Callable

from wavefarm.report.certainty_section import certainty_section
from wavefarm.report.cost_section import cost_section
from wavefarm.report.loads_section import loads_section
from wavefarm.report.power_section import power_section
from wavefarm.report.search_section import alternatives_section, baseline_section, pto_section
from wavefarm.report.sections import Results, Section
from wavefarm.report.time_domain_section import time_domain_section

SECTIONS: tuple[Callable[[Results], Section | None], ...] = (
    power_section,
    loads_section,
    time_domain_section,
    pto_section,
    cost_section,
    certainty_section,
    baseline_section,
    alternatives_section,
)


def sections_of(results: Results) -> list[Section]:
    return [section for make in SECTIONS if (section := make(results)) is not None]
