"""DTOcean's wec_solution.h5: the hydrodynamics, masses and power take-off of one device."""

from wavefarm.files.wec_solution.reader import WecSolution, read_wec_solution
from wavefarm.files.wec_solution.writer import write_wec_solution

__all__ = ["WecSolution", "read_wec_solution", "write_wec_solution"]
